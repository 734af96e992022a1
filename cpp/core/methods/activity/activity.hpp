// Measures activity by the vector magnitude of `total`, in units of standard gravity (g).
#pragma once

#include <vector>

#include "core/base/samples.hpp"
#include "core/signal/epochs.hpp"

namespace jostle {

// Every field of a result is a double, so that a vector of results is a matrix.
struct Epoch {
  double start;  // s
  double samples;
  double mean, sd, min, max;  // g
  double enmo;  // g, the mean Euclidean norm minus one, with negative values set to zero
  double mad;   // g, the mean amplitude deviation
};

struct EnvelopeBlock {
  double time;      // s, the mean time of the block
  double min, max;  // g
};

// Returns the statistics of each epoch of `epoch` seconds (the setting's default is 60 s). Epochs
// are counted from the first sample, and an epoch without samples is left out.
std::vector<Epoch> activity(Values time, Values total, double epoch);
std::vector<Epoch> activity(Values time, Values total, EpochGrid grid);

// Returns the smallest and largest magnitude in each block of `window` samples (the setting
// `envelope`, by default 100).
std::vector<EnvelopeBlock> envelope(Values time, Values total, size_t window);

}  // namespace jostle

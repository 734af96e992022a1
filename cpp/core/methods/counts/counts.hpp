// Computes ActiGraph's activity counts, after Neishabouri et al. 2022
// (doi:10.1038/s41598-022-16003-x).
#pragma once

#include <array>
#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

struct CountEpoch {
  double start;   // s
  double tenths;  // how many tenths of a second the counts sum
  std::array<double, 3> counts;
};

// Returns whether each piece is sampled at `rate` Hz, as far as times in milliseconds can show. A
// few times or time steps may be wrong, but the clock must not drift.
bool keeps_rate(Values time, double rate, double longest_step);

struct CountParameters {
  // The sample rate in Hz, if it is one of ActiGraph's: 30, 40 ... 100, or 32, 64, 128 or 256.
  // For any other clock give 0, and the samples are resampled to 30 Hz.
  int rate;
  // `epoch`, default 60 s. Each result sums this many whole seconds.
  double epoch;
};

// Returns the counts of `total` (m/s²). Epochs start from the first sample, and an epoch that holds
// no tenth of a second is left out. `rate` and `epoch` are as in CountParameters.
std::vector<CountEpoch> activity_counts(Values time, Values total, int rate, double dt,
                                        double longest_step, double epoch);

// Does the same, with the parameters in one struct.
inline std::vector<CountEpoch> activity_counts(Values time, Values total, double dt,
                                               double longest_step,
                                               const CountParameters& parameters) {
  return activity_counts(time, total, parameters.rate, dt, longest_step, parameters.epoch);
}

}  // namespace jostle

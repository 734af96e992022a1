// Averages values in consecutive blocks of `window` values. The last block is kept even if it is
// shorter.
#pragma once

#include "core/base/samples.hpp"

namespace jostle {

// Returns how many blocks this many values fill.
constexpr size_t block_count(size_t values, size_t window) {
  return values / window + (values % window != 0);
}

// Returns the positions of the values in block number `index`.
inline Range block(size_t index, size_t window, size_t values) {
  const size_t first = index * window;
  return {first, values - first > window ? first + window : values};
}

// Writes the mean of each block.
void smooth(Values values, size_t window, Output means);

struct LengthSummary {
  double mean, rms, peak;
};

// Writes the block means of the vectors' magnitudes times `scale`, without storing each magnitude.
// Returns the mean, RMS and maximum of the scaled magnitudes.
LengthSummary smooth_lengths(Values vectors, double scale, size_t window, Output means);

}  // namespace jostle

#pragma once

#include "core/base/samples.hpp"

namespace jostle {

// Writes the jerk |a[i + 1] - a[i]| / (t[i + 1] - t[i]) of each sample, in m/s³. It is NaN before a
// gap and for the last sample.
void jerk(Values time, Values accel, double longest_step, Output out);

// Writes the largest value in each block of `size` values, or NaN if all of the block is NaN.
void block_peaks(Values values, size_t size, Output peaks);

}  // namespace jostle

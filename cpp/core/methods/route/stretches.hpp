// Measures how much the vertical acceleration varies within stretches of time.
#pragma once

#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

// `rms` and `peak` are deviations from the mean of the stretch, in m/s², and `peak_time` is in s.
// All are NaN if the stretch contains a gap, or if the samples do not cover it.
struct Roughness {
  double rms = undefined, peak = undefined, peak_time = undefined;
};

// Returns the roughness of each stretch. Each row of `spans` is a start and an end in seconds, and
// the end is not included.
std::vector<Roughness> roughness_in(Values time, Values vertical, Values spans,
                                    double longest_step);

// Writes the component of each vector along its unit vector `up`.
void vertical_part(Values vectors, Values up, Output out);

}  // namespace jostle

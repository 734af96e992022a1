// How much the vertical acceleration varies within stretches of time.
#pragma once

#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

// About the stretch's own mean. All undefined if it holds a gap, or the samples do not cover it.
struct Roughness {
  double rms = undefined, peak = undefined, peak_time = undefined;
};

// `spans` has rows of a start and an end. The end is not included.
std::vector<Roughness> roughness_in(Values time, Values vertical, Values spans,
                                    double longest_step);

// The part of each vector that lies along its unit vector `up`.
void vertical_part(Values vectors, Values up, Output out);

}  // namespace jostle

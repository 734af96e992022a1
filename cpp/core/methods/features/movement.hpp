// Classifies samples as moving or still.
#pragma once

#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

struct MovementParameters {
  double window;     // s over which the mean absolute deviation of the magnitude is taken
  double threshold;  // m/s² that the deviation must reach
  double hold;       // s for which the samples after that still count as moving
};

// Returns whether each sample is moving. `magnitude` is that of the total acceleration, in m/s².
std::vector<bool> moving_samples(Values time, Values magnitude, double longest_step,
                                 const MovementParameters& parameters);

}  // namespace jostle

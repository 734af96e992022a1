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

// Returns the runs of samples that are moving in one piece without gaps. `magnitude` is that of the
// total acceleration, in m/s².
std::vector<Range> moving_periods(Values time, Values magnitude,
                                  const MovementParameters& parameters);

// Returns whether each sample is moving. There may be gaps.
std::vector<bool> moving_samples(Values time, Values magnitude, double longest_step,
                                 const MovementParameters& parameters);

}  // namespace jostle

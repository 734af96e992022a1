// Interpolates samples to uniform times and back, by cubic splines that stop at gaps.
#pragma once

#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

// Returns the number of steps of `dt` that fit in `duration`, with its fraction. The small addition
// keeps a rounding error from dropping the last step.
inline double even_steps_in(double duration, double dt) { return duration / dt + 1e-3; }

// Returns times that are `dt` seconds apart, from the start to the end of each piece.
std::vector<double> even_times(Values time, double dt, double longest_step);

// Evaluates the natural cubic spline of each piece at the times `wanted`, which must increase. A
// time after the end of a piece is extrapolated from that piece. The curvature is also set to zero
// where a time step is more than 8.5 times the next or the previous one. Otherwise the noise
// between two close samples would cause a large overshoot in the long step.
void spline(Values time, Values values, size_t width, double longest_step, Values wanted,
            Output out);

}  // namespace jostle

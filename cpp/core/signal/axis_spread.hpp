// Measures how far each axis of some vectors spreads.
#pragma once

#include <array>

#include "core/base/samples.hpp"

namespace jostle {

struct AxisSpread {
  double samples = 0;
  // For each axis, these are the mean, the sum of squared deviations from it, the minimum and the
  // maximum, in the unit of the input.
  std::array<double, 3> mean{}, squares{}, least{}, most{};

  // Makes this the spread of its own samples together with those of `more`.
  void include(const AxisSpread& more);
};

// There must be at least one vector.
AxisSpread axis_spread(Values vectors);

}  // namespace jostle

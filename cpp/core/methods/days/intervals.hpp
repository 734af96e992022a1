// Summarises the samples in each interval between increasing `edges`, which are in seconds. An
// interval has a row even if it has no samples.
#pragma once

#include <array>
#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

struct AxisSpread {
  double samples = 0;
  // For each axis, these are the mean, the sum of squared deviations from it, the minimum and the
  // maximum, in the unit of the input.
  std::array<double, 3> mean{}, squares{}, least{}, most{};
};

// Returns the statistics of each interval. They are zero if it has no samples.
std::vector<AxisSpread> axis_spreads(Values time, Values total, Values edges);

// Returns the `smooth_median` of each axis in each interval, or NaN if it has no samples.
std::vector<std::array<double, 3>> axis_medians(Values time, Values total, Values edges);

// Returns the mean ENMO, max(‖(total + offset) × gain‖ − 1 g, 0), of each interval in g, or NaN if
// it has no samples. `offset` is in m/s².
std::vector<double> mean_enmo(Values time, Values total, Values edges,
                              const std::array<double, 3>& offset,
                              const std::array<double, 3>& gain);

}  // namespace jostle

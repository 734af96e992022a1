// Summarises the samples in each interval between increasing `edges`, which are in seconds. An
// interval has a row even if it has no samples.
#pragma once

#include <array>
#include <vector>

#include "core/base/rank_finder.hpp"
#include "core/signal/axis_spread.hpp"

namespace jostle {

// These summarise the vectors of one interval, of which there must be at least one. They return the
// `smooth_median` of each axis, and the sum of the ENMO, max(‖total‖ − 1 g, 0), in g.
std::array<double, 3> medians_of(Values vectors, RankFinder& finder);
double enmo_sum(Values vectors);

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

#pragma once

#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

// Returns, for each value, the median of the values within `reach` positions of it. NaN is ignored,
// but the result is NaN where the value itself is.
std::vector<double> rolling_median(Values values, size_t reach);

}  // namespace jostle

#pragma once

#include <array>

#include "core/base/samples.hpp"

namespace jostle {

// Returns the `six_numbers` of x, y, z and the vector magnitude, in units of standard gravity.
std::array<std::array<double, 6>, 4> signal_summaries(Values total);

}  // namespace jostle

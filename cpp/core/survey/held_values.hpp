// Detects a sensor that updates more slowly than it is logged, so that its values repeat.
#pragma once

#include "core/sources/source.hpp"

namespace jostle {

// Returns how many rows repeat each vector, or nothing if each row is a new measurement. A coarse
// sensor at rest repeats values too, but by chance. Its runs have any length, and the jumps between
// them are small.
std::optional<double> rows_per_value(const Source& vectors);

}  // namespace jostle

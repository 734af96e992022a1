// Finds stretches in which a sensor is stuck, and single spikes that no motion explains.
#pragma once

#include <cstdint>
#include <tuple>
#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

inline constexpr size_t all_axes = 3;

// A Stretch holds an axis or `all_axes`, the first row, and the row after the last.
using Stretch = std::tuple<size_t, size_t, size_t>;

// Returns the stretches in which values stay the same for `least` rows or more, unless rest
// explains that. The sensor's resolution is taken as the smallest change in the stretch and in the
// `margin` rows to each side. `coarse` is a resolution, in the unit of the vectors.
// - All axes are stuck, unless the resolution is `coarse` or worse and the sensor is also at rest
//   in one margin.
// - One axis is stuck if the other axes move meanwhile, or if it never changes and the resolution
//   is finer than `coarse`.
std::vector<Stretch> stuck_stretches(Values vectors, size_t least, size_t margin, double coarse);

// Returns the index, 3 × row + axis, of each spike. A spike has an absolute value of at least
// `least`, and lies outside the range of the five rows to each side by more than twelve times that
// range. A real impact oscillates afterwards, which widens the range.
std::vector<std::int64_t> spikes(Values vectors, double least);

}  // namespace jostle

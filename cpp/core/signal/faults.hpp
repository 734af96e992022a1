// Finds stretches in which a sensor is stuck, and single spikes that no motion explains.
#pragma once

#include <array>
#include <cstdint>
#include <tuple>
#include <vector>

#include "core/signal/sweep.hpp"

namespace jostle {

inline constexpr size_t all_axes = 3;
// A spike is told from this many rows to each side.
inline constexpr size_t spike_reach = 5;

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

// A StuckFinder finds the same stretches block by block, during a sweep of the vectors.
class StuckFinder {
 public:
  StuckFinder(Sweep& vectors, size_t least, size_t margin, double coarse)
      : vectors_(vectors), least_(std::max<size_t>(least, 2)), margin_(margin), coarse_(coarse) {}

  // Examines the next rows.
  void push(Range rows);
  // Returns the stretches of all axes first, and then those of x, y and z.
  std::vector<Stretch> finish();

 private:
  struct Spread;

  template <class Same>
  void follow(size_t axis, Range rows, Same same);
  void judge(size_t axis, Range run);
  Spread spread(Range rows, Spread found);

  Sweep& vectors_;
  size_t least_, margin_;
  double coarse_;
  std::array<size_t, 4> starts_{};  // the first row of the current run of each axis, and of all
  std::vector<Range> still_;        // the recent long runs of all axes, which need no second look
  std::array<std::vector<Stretch>, 4> found_;
};

// Returns the index, 3 × row + axis, of each spike. A spike has an absolute value of at least
// `least`, and lies outside the range of the five rows to each side by more than twelve times that
// range. A real impact oscillates afterwards, which widens the range.
std::vector<std::int64_t> spikes(Values vectors, double least);

}  // namespace jostle

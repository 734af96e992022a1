// Finds the median of a few hundred values.
#pragma once

#include <algorithm>

#include "core/base/rank_finder.hpp"
#include "core/base/reduce.hpp"

namespace jostle {

// Returns an interpolated median. Equal values share the middle of their ranks, and the median is
// interpolated between those ranks. So it changes smoothly even if the sensor's resolution is
// coarse. If no values are equal, it is the usual median.
inline double smooth_median(RankFinder& values) {
  // This is the number of smaller values, less the number of greater ones.
  const auto off_centre = [&](const RankFinder::Tie& tie) {
    return static_cast<double>(tie.ranks.first + tie.ranks.last) -
           static_cast<double>(values.size());
  };
  const RankFinder::Tie middle = values.tie_at(values.size() / 2);
  const double off = off_centre(middle);
  if (off == 0) return middle.value;
  const RankFinder::Tie other = values.tie_at(off < 0 ? middle.ranks.last : middle.ranks.first - 1);
  return middle.value + (other.value - middle.value) * off / (off - off_centre(other));
}

// The next three functions serve a single search. They do not use their `Output`.
template <int W>
double smooth_median(Values values, Output) {
  RankFinder finder;
  finder.take(values);
  return smooth_median(finder);
}

// Returns the value at position `rank` in sorted order.
inline double value_of_rank(Values values, size_t rank, Output) {
  RankFinder finder;
  finder.take(values);
  return finder.value_at(rank);
}

// Returns the nearest value above `from` if `sign` is 1, or below it if `sign` is -1.
template <int W>
double next_value(Values values, double from, double sign) {
  double nearest = std::numeric_limits<double>::infinity();
  for (const double x : values) {
    if (sign * x > sign * from) nearest = std::min(nearest, sign * x);
  }
  return sign * nearest;
}

}  // namespace jostle

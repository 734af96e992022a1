// Finds the median of a few hundred values, for use inside simd::dispatch.
#pragma once

#include <algorithm>

#include "core/base/reduce.hpp"

namespace jostle {

// Returns the value at position `rank` in sorted order, by a quickselect that does not branch on
// the values. It counts before it partitions, so it ends at once on the few distinct values of a
// still logger. `scratch` is as long as `values`.
JOSTLE_INLINE inline double value_of_rank(Values values, size_t rank, Output scratch) {
  const auto keep = [&](auto wanted) JOSTLE_INLINE {
    size_t kept = 0;
    for (const double x : values) {
      scratch[kept] = x;
      kept += wanted(x);
    }
    values = scratch.first(kept);
  };
  for (int round = 0; round < 64; ++round) {
    const double a = values[values.size() / 4], b = values[values.size() / 2],
                 c = values[values.size() * 3 / 4];
    const double pivot = std::max(std::min(a, b), std::min(std::max(a, b), c));
    size_t below = 0, at_most = 0;
    for (const double x : values) {
      below += x < pivot;
      at_most += x <= pivot;
    }
    if (!at_most || (below <= rank && rank < at_most)) return pivot;
    if (rank < below) {
      keep([&](double x) { return x < pivot; });
    } else {
      keep([&](double x) { return !(x <= pivot); });
      rank -= at_most;
    }
  }
  // The pivots were poor, so the rest is sorted.
  std::ranges::stable_sort(scratch.first(values.size()));
  return scratch[rank];
}

// Returns the nearest value above `from` if `sign` is 1, or below it if `sign` is -1.
template <int W>
JOSTLE_INLINE inline double next_value(Values values, double from, double sign) {
  constexpr double none = std::numeric_limits<double>::infinity();
  const simd::Vec<W> edge = simd::splat<W>(sign * from), far = simd::splat<W>(none);
  simd::Vec<W> lanes = far;
  size_t i = 0;
  for (; i + W <= values.size(); i += W) {
    const simd::Vec<W> x = sign * simd::load<W>(&values[i]);
    lanes = simd::lesser(simd::select<W>(simd::negative<W>(edge - x + 0.0), x, far), lanes);
  }
  double nearest = none;
  for (int lane = 0; lane < W; ++lane) nearest = std::min(nearest, lanes[lane]);
  for (; i < values.size(); ++i)
    nearest = sign * values[i] > sign * from ? std::min(nearest, sign * values[i]) : nearest;
  return sign * nearest;
}

// Returns an interpolated median. Equal values share the middle of their ranks, and the median is
// interpolated between those ranks. So it changes smoothly even if the sensor's resolution is
// coarse. If no values are equal, it is the usual median.
template <int W>
JOSTLE_INLINE inline double smooth_median(Values values, Output scratch) {
  const auto off_centre = [&](double value) JOSTLE_INLINE {
    std::int64_t excess = 0;
    for (const double x : values) excess += (x < value) - (x > value);
    return static_cast<double>(excess);
  };
  const double middle = value_of_rank(values, values.size() / 2, scratch), off = off_centre(middle);
  if (off == 0) return middle;
  const double other = next_value<W>(values, middle, off < 0 ? 1 : -1);
  return middle + (other - middle) * off / (off - off_centre(other));
}

}  // namespace jostle

// The whole core works on these views of sample data, and uses the following names.
// - `time` holds increasing times in seconds.
// - `total` is acceleration with gravity, and `linear` is acceleration without it, in m/s².
// - `gyro` is angular velocity in rad/s, and `up` points away from the earth, in the device's
//   frame.
// - `attitude` holds quaternions as x, y, z, w.
// - `dt` is the sampling interval in seconds.
// - A gap is a time step longer than `longest_step` seconds, and a piece is the samples between two
//   gaps.
// - The magnitude of a vector is its Euclidean length.
#pragma once

#include <cstddef>
#include <limits>
#include <span>

namespace jostle {

using std::size_t;

// Vectors and quaternions are stored row by row: x y z x y z ...
using Values = std::span<const double>;
using Output = std::span<double>;

inline constexpr double undefined = std::numeric_limits<double>::quiet_NaN();
inline constexpr double standard_gravity = 9.80665;  // m/s²

// Decimal times are not exact in binary, so a sample that is this close to an edge counts as lying
// on the edge.
inline constexpr double edge_slack = 1e-6;  // s

// A Range is the samples from `first` up to, but not including, `last`.
struct Range {
  size_t first = 0;
  size_t last = 0;

  size_t size() const { return last - first; }

  // Returns these rows of an array that has `width` values in a row.
  template <class T>
  std::span<T> of(std::span<T> rows, size_t width = 1) const {
    return rows.subspan(first * width, size() * width);
  }
};

}  // namespace jostle

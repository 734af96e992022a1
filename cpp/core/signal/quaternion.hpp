// A quaternion rotates from the device frame to the earth frame, and is stored as x, y, z, w.
#pragma once

#include "core/base/vector3.hpp"

namespace jostle {

struct Matrix3 {
  Vector3 x, y, z;  // The rows are the earth's axes in the device frame.

  Vector3 operator*(const Vector3& v) const { return {x.dot(v), y.dot(v), z.dot(v)}; }
};

struct Quaternion {
  Vector3 axis;
  double w = 1;

  // `at` reads row i of an (n, 4) array, and `put` writes it.
  static Quaternion at(Values rows, size_t i) {
    return {{rows[4 * i], rows[4 * i + 1], rows[4 * i + 2]}, rows[4 * i + 3]};
  }
  void put(Output rows, size_t i) const {
    axis.put(rows.subspan(4 * i), 0);
    rows[4 * i + 3] = w;
  }

  // For small angles, such as the rotation between two samples, these series are exact to rounding.
  // `h` is the square of half the angle, up to `longest_series`. It may be a SIMD vector.
  static constexpr double longest_series = 0.01;
  template <class T>
  [[gnu::always_inline]] static T half_sinc(const T& h) {
    return 0.5 + h * (-1. / 12 + h * (1. / 240 + h * (-1. / 10080 + h * (1. / 725760))));
  }
  template <class T>
  [[gnu::always_inline]] static T cosine(const T& h) {
    return 1 + h * (-0.5 + h * (1. / 24 + h * (-1. / 720 + h * (1. / 40320))));
  }

  // Converts a rotation vector, whose direction is the axis and whose length is the angle in
  // radians.
  static Quaternion from_turn(const Vector3& turn) {
    const double h = turn.dot(turn) / 4;
    if (h > longest_series)
      return {turn * (std::sin(std::sqrt(h)) / (2 * std::sqrt(h))), std::cos(std::sqrt(h))};
    return {turn * half_sinc(h), cosine(h)};
  }

  double dot(const Quaternion& q) const { return axis.dot(q.axis) + w * q.w; }
  Quaternion operator*(double factor) const { return {axis * factor, w * factor}; }
  Quaternion operator*(const Quaternion& q) const {
    return {q.axis * w + axis * q.w + axis.cross(q.axis), w * q.w - axis.dot(q.axis)};
  }
  Quaternion normalised() const { return *this * (1 / std::sqrt(dot(*this))); }

  // Returns the rotation matrix. The quaternion may have any length except zero.
  Matrix3 matrix() const {
    const auto [x, y, z] = axis;
    const double s = 2 / dot(*this);
    return {{1 - s * (y * y + z * z), s * (x * y - z * w), s * (x * z + y * w)},
            {s * (x * y + z * w), 1 - s * (x * x + z * z), s * (y * z - x * w)},
            {s * (x * z - y * w), s * (y * z + x * w), 1 - s * (x * x + y * y)}};
  }
};

// Converts each rotation vector to a quaternion.
void quaternions_of_turns(Values turns, Output attitude);
// Returns the sum of the angles between consecutive vectors, in radians.
double angle_travelled(Values vectors);

// Writes the 3 × 3 rotation matrix of each quaternion, row by row.
void rotation_matrices(Values attitude, Output matrices);
// Rotates each vector from the device frame to the earth frame.
void rotate(Values attitude, Values vectors, Output out);
// Writes the earth's z axis in the device frame, as unit vectors.
void up_directions(Values attitude, Output up);

// Chooses the signs that keep consecutive quaternions close together, as q and -q are the same
// rotation.
void make_continuous(Values attitude, Output out);

// Returns the median angle, in radians, between the rotated gravity and the earth's z axis.
double gravity_lean(Values attitude, Values gravity);

}  // namespace jostle

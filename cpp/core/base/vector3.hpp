#pragma once

#include <cmath>

#include "core/base/samples.hpp"

namespace jostle {

struct Vector3 {
  double x = 0, y = 0, z = 0;

  // `at` reads row i of an (n, 3) array, and `put` writes it.
  static Vector3 at(Values rows, size_t i) {
    return {rows[3 * i], rows[3 * i + 1], rows[3 * i + 2]};
  }
  void put(Output rows, size_t i) const {
    rows[3 * i] = x;
    rows[3 * i + 1] = y;
    rows[3 * i + 2] = z;
  }

  Vector3 operator+(const Vector3& v) const { return {x + v.x, y + v.y, z + v.z}; }
  Vector3 operator-(const Vector3& v) const { return {x - v.x, y - v.y, z - v.z}; }
  Vector3 operator*(double factor) const { return {x * factor, y * factor, z * factor}; }
  double dot(const Vector3& v) const { return x * v.x + y * v.y + z * v.z; }
  Vector3 cross(const Vector3& v) const {
    return {y * v.z - z * v.y, z * v.x - x * v.z, x * v.y - y * v.x};
  }
  double length() const { return std::sqrt(dot(*this)); }
  // Returns the angle between the two vectors, in radians.
  double angle_to(const Vector3& v) const {
    const double sine = cross(v).length(), cosine = dot(v);
    if (!(sine < 0.03 * cosine)) return std::atan2(sine, cosine);
    // For small angles, such as the rotation between two samples, this series of the arctangent is
    // exact to rounding.
    const double t = sine / cosine, s = t * t;
    return t * (1 + s * (-1. / 3 + s * (1. / 5 + s * (-1. / 7 + s * (1. / 9)))));
  }
};

}  // namespace jostle

#include "core/signal/quaternion.hpp"

#include "core/base/quantiles.hpp"
#include "core/base/scratch.hpp"
#include "core/base/simd.hpp"

namespace jostle {

void rotation_matrices(Values attitude, Output matrices) {
  for (size_t i = 0; i < attitude.size() / 4; ++i) {
    const Matrix3 matrix = Quaternion::at(attitude, i).matrix();
    matrix.x.put(matrices, 3 * i);
    matrix.y.put(matrices, 3 * i + 1);
    matrix.z.put(matrices, 3 * i + 2);
  }
}

void rotate(Values attitude, Values vectors, Output out) {
  simd::dispatch([=]<int W>() JOSTLE_INLINE {
    for (size_t i = 0; i < attitude.size() / 4; ++i) {
      const Quaternion q = Quaternion::at(attitude, i);
      const Vector3 v = Vector3::at(vectors, i), twist = q.axis.cross(v) * (2 / q.dot(q));
      (v + twist * q.w + q.axis.cross(twist)).put(out, i);
    }
  });
}

void up_directions(Values attitude, Output up) {
  simd::dispatch([=]<int W>() JOSTLE_INLINE {
    for (size_t i = 0; i < attitude.size() / 4; ++i)
      Quaternion::at(attitude, i).matrix().z.put(up, i);
  });
}

void make_continuous(Values attitude, Output out) {
  // The rows are compared with their original signs, so that no dot product has to wait for the
  // previous sign.
  Quaternion previous{{}, 0};
  double sign = 1;
  for (size_t i = 0; i < attitude.size() / 4; ++i) {
    const Quaternion q = Quaternion::at(attitude, i);
    if (const double agreement = q.dot(previous); agreement <= 0) [[unlikely]]
      sign = agreement < 0 ? -sign : 1;
    (q * sign).put(out, i);
    previous = q;
  }
}

double gravity_lean(Values attitude, Values gravity) {
  // The result is the median angle between up and gravity. An arctangent for each sample would be
  // slow, so each gets a sort key: a number from 0 to 2 that rises with the angle. The key is
  // sin / (sin + |cos|), or 2 minus that for an obtuse angle. Only the two middle keys are turned
  // back into angles.
  const Scratch scratch(attitude.size() / 4);
  simd::dispatch([=, keys = scratch.values()]<int W>() JOSTLE_INLINE {
    for (size_t i = 0; i < keys.size(); ++i) {
      const Vector3 up = Quaternion::at(attitude, i).matrix().z, pull = Vector3::at(gravity, i);
      const double sine = up.cross(pull).length(), cosine = up.dot(pull);
      const double side = std::copysign(1.0, cosine);
      keys[i] =
          (1 - side) + side * sine / (sine + std::abs(cosine) + std::numeric_limits<double>::min());
    }
  });
  const auto angle = [](double key) { return std::atan2(std::min(key, 2 - key), 1 - key); };
  const Neighbours middle = quantile_neighbours(scratch.values(), {0.5})[0];
  return Neighbours{angle(middle.below), angle(middle.above), middle.fraction}.between();
}

}  // namespace jostle

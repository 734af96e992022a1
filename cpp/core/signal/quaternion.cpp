#include "core/signal/quaternion.hpp"

#include "core/base/long_loops.hpp"
#include "core/base/quantiles.hpp"
#include "core/base/reduce.hpp"
#include "core/base/scratch.hpp"

namespace jostle {

void quaternions_of_turns(Values turns, Output attitude) {
  for (size_t i = 0; i < turns.size() / 3; ++i)
    Quaternion::from_turn(Vector3::at(turns, i)).put(attitude, i);
}

double angle_travelled(Values vectors) {
  return simd::dispatch([=]<int W>() JOSTLE_INLINE {
    std::array<double, 256> angles;
    double sum = 0;
    for (size_t first = 0; first + 1 < vectors.size() / 3; first += angles.size()) {
      const size_t count = std::min(angles.size(), vectors.size() / 3 - 1 - first);
      const Values from = vectors.subspan(3 * first), to = from.subspan(3);
      // This is the series of `angle_to`, without its branch. An obtuse angle becomes infinite.
      for (size_t i = 0; i < count; ++i) {
        const Vector3 a = Vector3::at(from, i), b = Vector3::at(to, i);
        const double twice_cosine = a.dot(b) + std::abs(a.dot(b));
        const double t = 2 * a.cross(b).length() / twice_cosine, s = t * t;
        angles[i] = t * (1 + s * (-1. / 3 + s * (1. / 5 + s * (-1. / 7 + s * (1. / 9)))));
      }
      constexpr double longest_series = 0.0299;  // rad
      if (!(simd::largest_magnitude({angles.data(), count}) < longest_series)) {
        for (size_t i = 0; i < count; ++i) {
          if (!(angles[i] < longest_series))
            angles[i] = Vector3::at(from, i).angle_to(Vector3::at(to, i));
        }
      }
      sum += simd::total<W>({angles.data(), count});
    }
    return sum;
  });
}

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
  for_long_parts(attitude.size() / 4, [=](Range rows) {
    simd::dispatch([=]<int W>() JOSTLE_INLINE {
      for (size_t i = rows.first; i < rows.last; ++i)
        Quaternion::at(attitude, i).matrix().z.put(up, i);
    });
  });
}

void make_continuous(Values attitude, Output out) {
  // The rows are compared with their original signs, so that no dot product has to wait for the
  // previous sign.
  Quaternion previous{{}, 0};
  double sign = 1;
  for (size_t i = 0; i < attitude.size() / 4; ++i) {
    checkpoint_at(i);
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
  for_long_parts(attitude.size() / 4, [&](Range rows) {
    simd::dispatch([=, keys = scratch.values()]<int W>() JOSTLE_INLINE {
      for (size_t i = rows.first; i < rows.last; ++i) {
        const Vector3 up = Quaternion::at(attitude, i).matrix().z, pull = Vector3::at(gravity, i);
        const double sine = up.cross(pull).length(), cosine = up.dot(pull);
        const double side = std::copysign(1.0, cosine);
        keys[i] = (1 - side) +
                  side * sine / (sine + std::abs(cosine) + std::numeric_limits<double>::min());
      }
    });
  });
  const auto angle = [](double key) { return std::atan2(std::min(key, 2 - key), 1 - key); };
  const Neighbours middle = quantile_neighbours(scratch.values(), {0.5})[0];
  return Neighbours{angle(middle.below), angle(middle.above), middle.fraction}.between();
}

}  // namespace jostle

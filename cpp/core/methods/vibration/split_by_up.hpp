#pragma once

#include "core/base/simd.hpp"
#include "core/base/vector3.hpp"

namespace jostle {

// Splits each vector into its component along `up`, and the remaining vector across `up`. `up` need
// not have unit length.
inline void split_by_up(Values vectors, Values up, Output along, Output across) {
  simd::dispatch([=]<int W>() JOSTLE_INLINE {
    for (size_t i = 0; i < along.size(); ++i) {
      const Vector3 vector = Vector3::at(vectors, i);
      const Vector3 direction = Vector3::at(up, i) * (1 / Vector3::at(up, i).length());
      const double component = vector.dot(direction);
      along[i] = component;
      (vector - direction * component).put(across, i);
    }
  });
}

}  // namespace jostle

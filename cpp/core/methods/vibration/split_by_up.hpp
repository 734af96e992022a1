#pragma once

#include "core/base/vector3.hpp"

namespace jostle {

// Splits each vector into its component along `up`, and the remaining vector across `up`. `up` need
// not have unit length.
inline void split_by_up(Values vectors, Values up, Output along, Output across) {
  for (size_t i = 0; i < along.size(); ++i) {
    const Vector3 direction = Vector3::at(up, i) * (1 / Vector3::at(up, i).length());
    along[i] = Vector3::at(vectors, i).dot(direction);
    (Vector3::at(vectors, i) - direction * along[i]).put(across, i);
  }
}

}  // namespace jostle

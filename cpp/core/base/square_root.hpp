// Takes the square root of each lane of a SIMD vector, for use inside simd::dispatch.
#pragma once

#include <cmath>

#include "core/base/simd.hpp"

namespace jostle::simd {

// Compilers turn this loop into one instruction, unless they unroll it first.
template <int W>
JOSTLE_INLINE inline Vec<W> square_root(const Vec<W>& squares) {
  double lanes[W];
  store(lanes, squares);
#pragma GCC unroll 1
  for (double& lane : lanes) lane = std::sqrt(lane);
  return load<W>(lanes);
}

}  // namespace jostle::simd

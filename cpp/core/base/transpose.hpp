// Exchanges the rows and the columns of a square of SIMD vectors, inside simd::dispatch.
#pragma once

#include "core/base/simd.hpp"

namespace jostle::simd {

// Afterwards lane j of rows[i] holds what lane i of rows[j] held. Each stage exchanges the two
// off-diagonal quarters of every square of 2 × `step` rows.
template <int W, int step = 1>
JOSTLE_INLINE inline void transpose(Vec<W> (&rows)[W]) {
  if constexpr (step < W) {
    JOSTLE_UNROLL
    for (int i = 0; i < W; ++i) {
      if (i & step) continue;
      const Vec<W> upper = rows[i], lower = rows[i + step];
      rows[i] = shuffle<W, [](int j) { return j & step ? W + j - step : j; }>(upper, lower);
      rows[i + step] = shuffle<W, [](int j) { return j & step ? W + j : j + step; }>(upper, lower);
    }
    transpose<W, 2 * step>(rows);
  }
}

}  // namespace jostle::simd

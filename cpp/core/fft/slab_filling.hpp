// Corrects the samples for the kernel, and moves them into a slab of the grid. spectrum.cpp
// explains the grid.
#pragma once

#include <algorithm>
#include <cstdint>

#include "core/base/simd.hpp"
#include "core/fft/spectrum_grid.hpp"

namespace jostle::slab_filling {

using simd::splat;
using simd::Vec;
using Index = std::int64_t;

// The three axes are stored row by row.
struct Interleaved {
  Values vectors;

  size_t size() const { return vectors.size() / 3; }
  double at(Index row, size_t axis) const {
    return vectors.data()[3 * row + static_cast<Index>(axis)];
  }
  template <int W, class T>
  JOSTLE_INLINE simd::Axes<W, T> load(Index row) const {
    return simd::load_axes<W, T>(vectors.data() + 3 * row);
  }
  JOSTLE_INLINE void prefetch(Index row, Index count) const {
    for (Index i = 0; i <= 3 * count; i += 8) __builtin_prefetch(vectors.data() + 3 * row + i);
  }
};

// Each axis is an array of its own.
struct Separate {
  std::array<Values, 3> axes;

  size_t size() const { return axes[0].size(); }
  double at(Index row, size_t axis) const { return axes[axis].data()[row]; }
  template <int W, class T>
  JOSTLE_INLINE simd::Axes<W, T> load(Index row) const {
    return {simd::load_as<W, T>(axes[0].data() + row), simd::load_as<W, T>(axes[1].data() + row),
            simd::load_as<W, T>(axes[2].data() + row)};
  }
  JOSTLE_INLINE void prefetch(Index row, Index count) const {
    for (const Values axis : axes) {
      for (Index i = 0; i <= count; i += 8) __builtin_prefetch(axis.data() + row + i);
    }
  }
};

// Evaluates the even and odd terms separately by Horner's method, which halves the latency.
template <int W, class T>
JOSTLE_INLINE inline Vec<W, T> correction(const BasicKaiserBessel<T>& kernel,
                                          const Vec<W, T>& offset) {
  const Vec<W, T> y = 2 * offset * offset - 1, square = y * y;
  Vec<W, T> even{}, odd{};
  JOSTLE_UNROLL
  for (size_t term = kernel.correction_terms; term > 0; term -= 2) {
    even = even * square + splat<W, T>(kernel.correction[term - 2]);
    odd = odd * square + splat<W, T>(kernel.correction[term - 1]);
  }
  return even + y * odd;
}

// Fills the rows `places`. The middle sample goes to grid position 0, and earlier ones wrap round
// to the last rows.
template <int W, class T, class Samples>
JOSTLE_INLINE inline void fill_slab(const Samples samples, const BasicGridShape<T>& shape,
                                    size_t first_column, Range places, T* slab) {
  using Shape = BasicGridShape<T>;
  constexpr Index span = Shape::slab_columns, pairs = Shape::slab_pairs, rows_ahead = 6;
  const BasicKaiserBessel<T> kernel = kaiser_bessel<T>();  // A local copy can stay in registers.
  const auto count = static_cast<Index>(samples.size());
  const auto rows = static_cast<Index>(shape.rows), columns = static_cast<Index>(shape.columns);
  const Vec<W, T> unit =
      splat<W, T>(static_cast<T>(1 / (kernel.widest_offset * static_cast<double>(shape.size()))));
  const Vec<W, T> lanes = simd::tabulate<W, T>([](int lane) { return lane; });

  for (auto at_row = static_cast<Index>(places.first); at_row < static_cast<Index>(places.last);
       ++at_row) {
    T* to = slab + at_row * 3 * span;
    const Index row = at_row < rows / 2 ? at_row : at_row - rows;
    const Index offset = row * columns + static_cast<Index>(first_column);
    const Index first = offset + count / 2;
    if (first <= -span || first >= count) {
      JOSTLE_UNROLL
      for (Index i = 0; i < 3 * span; i += W) simd::store(to + i, Vec<W, T>{});
      continue;
    }
    const auto put = [&](const auto& from, Index start) JOSTLE_INLINE {
      JOSTLE_UNROLL
      for (Index i = 0; i < span; i += W) {
        const Vec<W, T> place = splat<W, T>(static_cast<T>(offset + i)) + lanes;
        const Vec<W, T> factor = correction<W>(kernel, place * unit);
        const auto [x, y, z] = from.template load<W, T>(start + i);
        T* part = to + i / pairs * 3 * pairs + i % pairs;
        simd::store(part, factor * x);
        simd::store(part + pairs, factor * y);
        simd::store(part + 2 * pairs, factor * z);
      }
    };
    if (first >= 0 && first + span <= count) {
      samples.prefetch(std::min(first + rows_ahead * columns, count - span), span);
      put(samples, first);
    } else {
      double padded[3 * span]{};
      for (Index at = std::max<Index>(first, 0); at < std::min(first + span, count); ++at) {
        for (size_t axis = 0; axis < 3; ++axis)
          (padded + 3 * (at - first))[axis] = samples.at(at, axis);
      }
      put(Interleaved{padded}, 0);
    }
  }
}

}  // namespace jostle::slab_filling

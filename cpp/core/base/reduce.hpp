// These vectorised sums and extremes are for use inside simd::dispatch.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>

#include "core/base/samples.hpp"
#include "core/base/simd.hpp"

namespace jostle::simd {

inline constexpr std::int64_t all_but_sign = std::numeric_limits<std::int64_t>::max();

// Returns the absolute value of a double, or of each lane of a SIMD vector. In this file's names,
// "magnitude" means absolute value, and "length" means the norm of x, y and z.
JOSTLE_INLINE inline double magnitude(double x) { return std::abs(x); }

template <class V>
JOSTLE_INLINE inline V magnitude(const V& v) {
  using Bits = Integers<sizeof(V) / sizeof(double)>;
  return reinterpret_cast<V>(reinterpret_cast<Bits>(v) & all_but_sign);
}

// These return the minimum and the maximum, of doubles or lane by lane. If `a` is NaN, the result
// is `b`.
template <class V>
JOSTLE_INLINE inline V lesser(const V& a, const V& b) {
  return a < b ? a : b;
}

template <class V>
JOSTLE_INLINE inline V greater(const V& a, const V& b) {
  return a > b ? a : b;
}

struct Extremes {
  double least = std::numeric_limits<double>::infinity(), most = -least;
};

// Returns the minimum and maximum of each column of an (n, Columns) array. NaN is ignored.
template <int W, size_t Columns = 1>
JOSTLE_INLINE inline std::array<Extremes, Columns> extremes(Values values) {
  // A chain is a running minimum and maximum. The chains do not depend on each other, so the
  // processor can advance them at once. With a chain for each column, a lane stays in one column.
  constexpr size_t chains = Columns == 1 ? 2 : Columns;
  std::array<Extremes, Columns> found;
  Vec<W> least[chains], most[chains];
  for (size_t c = 0; c < chains; ++c) {
    least[c] = splat<W>(found[0].least);
    most[c] = -least[c];
  }
  size_t i = 0;
  for (; i + chains * W <= values.size(); i += chains * W) {
    JOSTLE_UNROLL
    for (size_t c = 0; c < chains; ++c) {
      const Vec<W> x = load<W>(&values[i + c * W]);
      least[c] = lesser(x, least[c]);
      most[c] = greater(x, most[c]);
    }
  }
  const auto include = [&](size_t at, double low, double high) JOSTLE_INLINE {
    Extremes& column = found[at % Columns];
    column = {lesser(low, column.least), greater(high, column.most)};
  };
  for (size_t at = 0; at < chains * W; ++at)
    include(at, least[at / W][at % W], most[at / W][at % W]);
  for (; i < values.size(); ++i) include(i, values[i], values[i]);
  return found;
}

// Returns the sum of term(x - centre) over the values. `term` is called with vectors and with
// doubles.
template <int W, class Term>
JOSTLE_INLINE inline double sum_about(Values values, double centre, Term term) {
  const Vec<W> centres = splat<W>(centre);
  Vec<W> first{}, second{};
  size_t i = 0;
  for (; i + 2 * W <= values.size(); i += 2 * W) {
    first += term(load<W>(&values[i]) - centres);
    second += term(load<W>(&values[i + W]) - centres);
  }
  if (i + W <= values.size()) {
    first += term(load<W>(&values[i]) - centres);
    i += W;
  }
  double total = sum<W>(first + second);
  for (; i < values.size(); ++i) total += term(values[i] - centre);
  return total;
}

// Returns the sum of the values. The name has nothing to do with the stream `total`.
template <int W>
JOSTLE_INLINE inline double total(Values values) {
  return sum_about<W>(values, 0, [](const auto& x) JOSTLE_INLINE { return x; });
}

template <int W>
JOSTLE_INLINE inline double mean(Values values) {
  return total<W>(values) / static_cast<double>(values.size());
}

// Returns the sum of squared deviations from `centre`.
template <int W>
JOSTLE_INLINE inline double squares_about(Values values, double centre) {
  return sum_about<W>(values, centre, [](const auto& x) JOSTLE_INLINE { return x * x; });
}

// Returns the sum of absolute deviations from `centre`.
template <int W>
JOSTLE_INLINE inline double distances_about(Values values, double centre) {
  return sum_about<W>(values, centre, [](const auto& x) JOSTLE_INLINE { return magnitude(x); });
}

// Absolute values have the same order as their bits do as integers, and compilers can vectorise a
// comparison of integers. In that order NaN is the largest.
JOSTLE_INLINE inline std::int64_t magnitude_bits(double x) {
  return std::bit_cast<std::int64_t>(x) & all_but_sign;
}

JOSTLE_INLINE inline double largest_magnitude(Values values) {
  std::int64_t largest = 0;
  for (const double x : values) largest = std::max(largest, magnitude_bits(x));
  return std::bit_cast<double>(largest);
}

JOSTLE_INLINE inline double smallest_magnitude(Values values) {
  std::int64_t smallest = all_but_sign;
  for (const double x : values) smallest = std::min(smallest, magnitude_bits(x));
  return std::bit_cast<double>(smallest);
}

// Writes the length of each vector, multiplied by `scale`.
JOSTLE_INLINE inline void scaled_lengths(Values vectors, double scale, Output lengths) {
  for (size_t i = 0; i < lengths.size(); ++i) {
    const double x = vectors[3 * i], y = vectors[3 * i + 1], z = vectors[3 * i + 2];
    lengths[i] = scale * std::sqrt(x * x + y * y + z * z);
  }
}

}  // namespace jostle::simd

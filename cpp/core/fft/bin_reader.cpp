#include "core/fft/bin_reader.hpp"

#include <algorithm>

#include "core/fft/complex_lanes.hpp"
#include "core/fft/spectrum.hpp"

namespace jostle {
namespace {

using simd::Complex;
using simd::splat;
using simd::Vec;

// Computes the weight of every tap for each position. A position runs from -1 to 1 between two
// rows.
template <int W, class T, size_t taps>
JOSTLE_INLINE inline void find_weights(const Vec<W, T>* positions, size_t count,
                                       Vec<W, T> (*weights)[taps]) {
  using V = Vec<W, T>;
  constexpr size_t terms = BasicKaiserBessel<T>::weight_terms;
  const BasicKaiserBessel<T>& kernel = kaiser_bessel<T>();
  for (size_t tap = 0; tap < taps / 2; ++tap) {
    V evens[terms], odds[terms];  // These stay in registers.
    JOSTLE_UNROLL
    for (size_t term = 0; term < terms; ++term) {
      evens[term] = splat<W, T>(kernel.even[tap][terms - 1 - term]);
      odds[term] = splat<W, T>(kernel.odd[tap][terms - 1 - term]);
    }
    for (size_t i = 0; i < count; ++i) {
      const V position = positions[i], square = position * position;
      V even = evens[0], odd = odds[0];
      JOSTLE_UNROLL
      for (size_t term = 1; term < terms; ++term) {
        even = even * square + evens[term];
        odd = odd * square + odds[term];
      }
      weights[i][tap] = even + position * odd;
      weights[i][taps - 1 - tap] = even - position * odd;
    }
  }
}

// `points` holds the three axes at each tap.
template <int W, class T, size_t taps>
JOSTLE_INLINE inline Vec<W, T> weighted_power(const Complex<W, T> (*points)[3],
                                              const Vec<W, T> (&weights)[taps]) {
  Complex<W, T> sum[2][3]{};  // Two independent sums halve the latency.
// If GCC unrolls this loop, it copies the window to save loads, and runs at half the speed.
#pragma GCC unroll 1
  for (size_t tap = 0; tap < taps; tap += 2) {
    JOSTLE_UNROLL
    for (size_t i = 0; i < 6; ++i) {
      sum[i / 3][i % 3] = sum[i / 3][i % 3] + points[tap + i / 3][i % 3] * weights[tap + i / 3];
    }
  }
  Vec<W, T> power{};
  JOSTLE_UNROLL
  for (size_t axis = 0; axis < 3; ++axis) {
    const Complex<W, T> z = sum[0][axis] + sum[1][axis];
    power += z.re * z.re + z.im * z.im;
  }
  return power;
}

}  // namespace

template <class T>
BasicBinReader<T>::BasicBinReader(const BasicGridShape<T>& shape, size_t count, double scale,
                                  Output power, size_t wanted)
    : shape_(shape),
      count_(count),
      wanted_columns_(
          std::min(2 * (std::min(wanted, count) * shape.columns / count + 1), shape.columns)),
      scale_(scale),
      power_(power) {
  bins_.reserve(shape.columns);
  distances_.reserve(shape.columns);
  for (size_t place = 0; place < shape.columns; ++place) {
    const size_t column = (place + shape.columns / 2) % shape.columns;
    const size_t bin = (column * count + shape.columns - 1) / shape.columns;
    bins_.push_back(static_cast<Bin>(2 * column < shape.columns ? bin : count - bin));
    distances_.push_back(
        static_cast<Distance>((bin * shape.columns - column * count) * shape.rows));
  }
}

template <class T>
template <int W>
JOSTLE_INLINE inline void BasicBinReader<T>::read_columns(size_t column, size_t index,
                                                          const T* previous_band, const T* band) {
  using V = Vec<W, T>;
  using Distances = Vec<W, Distance>;
  constexpr size_t rows = BasicGridShape<T>::band_rows, taps = BasicKaiserBessel<T>::taps;

  // The taps of grid row `rows * (index - 1) + first` start at window[first].
  const size_t start = index ? rows - taps + 1 : rows;
  const size_t last = std::min(2 * rows - taps, shape_.rows / 2 + rows - rows * index);
  const size_t sequence_size = shape_.sequence_size();
  Complex<W, T> window[2 * rows][3];
  for (size_t row = start; row < last + taps; ++row) {
    const T* from =
        (row < rows ? previous_band : band) + 3 * (row % rows) * sequence_size + 2 * column;
    JOSTLE_UNROLL
    for (size_t axis = 0; axis < 3; ++axis)
      window[row][axis] = Complex<W, T>::load_pairs(from + axis * sequence_size);
  }

  const Distances count = splat<W, Distance>(static_cast<Distance>(count_)),
                  size = splat<W, Distance>(static_cast<Distance>(shape_.size()));
  const V unit = splat<W, T>(static_cast<T>(2 / static_cast<double>(count_)));
  const auto spare = splat<W, Bin>(static_cast<Bin>(bin_count(count_)));
  // In the mirrored columns, the bin numbers count down.
  const auto step = simd::tabulate<W, Bin>(
      [&](int lane) { return 2 * (column + static_cast<size_t>(lane)) < shape_.columns ? -1 : 1; });
  Distances distance = simd::load<W>(&distances_[column]);
  Vec<W, Bin> bin = simd::load<W>(&bins_[column]);
  const size_t found = last + 1 - std::min(start, last + 1);
  Bin targets[rows * W];
  V positions[rows], weights[rows][taps];
  for (size_t i = 0; i < found; ++i) {
    const auto has_bin = simd::negative<W>(distance - count);
    simd::store(targets + i * W, simd::select<W>(has_bin, bin, spare));
    positions[i] = simd::select<W>(has_bin, __builtin_convertvector(distance, V) * unit - 1, V{});
    bin += has_bin & step;
    distance += simd::select<W>(has_bin, size, Distances{}) - count;
  }
  simd::store(&distances_[column], distance);
  simd::store(&bins_[column], bin);

  double* const power = power_.data();
  JOSTLE_UNROLL
  // There are too many columns for the processor's own prefetcher.
  for (int lane = 0; lane < W; ++lane) {
    __builtin_prefetch(power + bin[lane], 1);
    __builtin_prefetch(power + std::max<Bin>(0, bin[lane] - 8 * step[lane]), 1);
  }
  find_weights<W, T, taps>(positions, found, weights);
  if (phase_) {
    const V sign = __builtin_convertvector(step, V);  // A mirrored bin is the complex conjugate.
    for (size_t i = 0; i < found; ++i) {
      Complex<W, T> z{};
      JOSTLE_UNROLL
      for (size_t tap = 0; tap < taps; ++tap) z = z + window[start + i + tap][0] * weights[i][tap];
      T parts[2 * W];
      Complex<W, T>{z.re, z.im * sign}.store_pairs(parts);
      for (size_t at = 0; at < 2 * W; ++at)
        power[2 * static_cast<size_t>(targets[i * W + at / 2]) + at % 2] = scale_ * parts[at];
    }
    return;
  }
  T powers[rows * W];
  for (size_t i = 0; i < found; ++i) {
    simd::store(powers + i * W, weighted_power<W, T, taps>(window + start + i, weights[i]));
  }
  const double scale = scale_;
  for (size_t i = 0; i < found * W; i += W) {
    JOSTLE_UNROLL
    for (size_t lane = 0; lane < W; ++lane) power[targets[i + lane]] = scale * powers[i + lane];
  }
}

template <class T>
void BasicBinReader<T>::read(size_t index, const T* previous_band, const T* band) {
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    constexpr size_t N = simd::lanes<W, T>;
    const size_t width = (wanted_columns_ + N - 1) / N * N, first = (shape_.columns - width) / 2;
    for (size_t column = first; column < first + width; column += N) {
      read_columns<N>(column, index, previous_band, band);
    }
  });
}

template class BasicBinReader<double>;
template class BasicBinReader<float>;

}  // namespace jostle

#include "core/fft/bin_reader.hpp"

#include <algorithm>

#include "core/fft/complex_lanes.hpp"
#include "core/fft/spectrum.hpp"

namespace jostle {
namespace {

using simd::Complex;
using simd::splat;
using simd::Vec;

template <int W, class T>
struct Interpolated {
  Complex<W, T> axes[3];

  // Returns the power of the axes from number `first` on.
  JOSTLE_INLINE Vec<W, T> power(size_t first) const {
    Vec<W, T> sum{};
    JOSTLE_UNROLL
    for (size_t axis = first; axis < 3; ++axis)
      sum += axes[axis].re * axes[axis].re + axes[axis].im * axes[axis].im;
    return sum;
  }
};

// `points` holds the three axes at each tap. `position` runs from -1 to 1 between two rows.
template <int W, class T>
JOSTLE_INLINE inline Interpolated<W, T> interpolate(const BasicKaiserBessel<T>& kernel,
                                                    const Complex<W, T> (*points)[3],
                                                    const Vec<W, T>& position) {
  using V = Vec<W, T>;
  constexpr size_t taps = BasicKaiserBessel<T>::taps, terms = BasicKaiserBessel<T>::weight_terms;
  const V square = position * position;
  Interpolated<W, T> found{};
// If GCC unrolls this loop, it copies the window to save loads, and runs at half the speed.
#pragma GCC unroll 1
  for (size_t tap = 0; tap < taps / 2; ++tap) {
    V even = splat<W, T>(kernel.even[tap][terms - 1]),
      odd = splat<W, T>(kernel.odd[tap][terms - 1]);
    JOSTLE_UNROLL
    for (size_t term = terms - 1; term > 0; --term) {
      even = even * square + splat<W, T>(kernel.even[tap][term - 1]);
      odd = odd * square + splat<W, T>(kernel.odd[tap][term - 1]);
    }
    const V weight = even + position * odd, mirror_weight = even - position * odd;
    JOSTLE_UNROLL
    for (size_t axis = 0; axis < 3; ++axis) {
      Complex<W, T>& sum = found.axes[axis];
      sum = sum + points[tap][axis] * weight + points[taps - 1 - tap][axis] * mirror_weight;
    }
  }
  return found;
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
  V positions[rows];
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
    __builtin_prefetch(power + (bin[lane] << phase_), 1);
    __builtin_prefetch(power + (std::max<Bin>(0, bin[lane] - 8 * step[lane]) << phase_), 1);
  }
  const BasicKaiserBessel<T>& kernel = kaiser_bessel<T>();
  const auto scatter = [&](const T* values, double scale, double* to) JOSTLE_INLINE {
    for (size_t i = 0; i < found * W; i += W) {
      JOSTLE_UNROLL
      for (size_t lane = 0; lane < W; ++lane) to[targets[i + lane]] = scale * values[i + lane];
    }
  };
  T powers[rows * W];
  if (!phase_) {
    for (size_t i = 0; i < found; ++i)
      simd::store(powers + i * W,
                  interpolate<W, T>(kernel, window + start + i, positions[i]).power(0));
    return scatter(powers, scale_, power);
  }

  const V sign = __builtin_convertvector(step, V);  // A mirrored bin is the complex conjugate.
  T parts[2 * rows * W];
  for (size_t i = 0; i < found; ++i) {
    const auto z = interpolate<W, T>(kernel, window + start + i, positions[i]);
    Complex<W, T>{z.axes[0].re, z.axes[0].im * sign}.store_pairs(parts + 2 * i * W);
    simd::store(powers + i * W, z.power(1));
  }
  const Vec<2> scale = splat<2>(scale_);
  for (size_t i = 0; i < found * W; ++i)
    simd::store(power + 2 * static_cast<size_t>(targets[i]),
                scale * Vec<2>{parts[2 * i], parts[2 * i + 1]});
  if (!other_power_.empty()) scatter(powers, scale_ * scale_, other_power_.data());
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

// An FFTW plan for a trip's length would never be reused, and most lengths have a large prime
// factor. So the bins come from a type-2 non-uniform FFT. It divides the samples by the Fourier
// transform of a kernel, pads them to a grid of a convenient size, transforms that grid, and
// interpolates the wanted bins with the kernel.
//
// The grid's transform makes two passes over memory (the four-step FFT).
// - The first takes a slab of 16 columns at a time (32 for float). It corrects the samples, and
//   then transforms each column. Two real columns share one complex transform.
// - The second takes a band of 16 rows at a time. It separates the pairs of columns, applies the
//   twiddle factors, lets FFTW transform the rows, and interpolates while the band is still in the
//   cache.
// Grid frequency m ends in row m % rows and column m / rows, so a bin's taps lie in one column.
#include "core/fft/spectrum.hpp"

#include <algorithm>
#include <cstdint>

#include "core/base/scratch.hpp"
#include "core/fft/bin_reader.hpp"
#include "core/fft/complex_lanes.hpp"
#include "core/fft/spectrum_grid.hpp"

namespace jostle {
namespace {

using simd::Complex;
using simd::splat;
using simd::Vec;
using Index = std::int64_t;

// Up to this many samples, their positions on the grid fit in 32 bits.
constexpr size_t longest_single = 1 << 29;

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

// The middle sample goes to grid position 0, and earlier ones wrap round to the last rows.
template <int W, class T>
JOSTLE_INLINE inline void fill_slab(Values vectors, const BasicGridShape<T>& shape,
                                    size_t first_column, T* slab) {
  using Shape = BasicGridShape<T>;
  constexpr Index span = Shape::slab_columns, pairs = Shape::slab_pairs, rows_ahead = 6;
  const BasicKaiserBessel<T> kernel = kaiser_bessel<T>();  // A local copy can stay in registers.
  const auto count = static_cast<Index>(vectors.size() / 3);
  const auto rows = static_cast<Index>(shape.rows), columns = static_cast<Index>(shape.columns);
  const Vec<W, T> unit =
      splat<W, T>(static_cast<T>(1 / (kernel.widest_offset * static_cast<double>(shape.size()))));
  const Vec<W, T> lanes = simd::tabulate<W, T>([](int lane) { return lane; });

  for (Index row = -rows / 2; row < rows / 2; ++row) {
    T* to = slab + (row < 0 ? row + rows : row) * 3 * span;
    const Index offset = row * columns + static_cast<Index>(first_column);
    const Index first = offset + count / 2;
    if (first <= -span || first >= count) {
      JOSTLE_UNROLL
      for (Index i = 0; i < 3 * span; i += W) simd::store(to + i, Vec<W, T>{});
      continue;
    }
    double padded[3 * span];
    const double* from = padded;
    if (first >= 0 && first + span <= count) {
      from = vectors.data() + 3 * first;
      const double* ahead =
          vectors.data() + 3 * std::min(first + rows_ahead * columns, count - span);
      for (size_t i = 0; i <= 3 * span; i += 64 / sizeof(double)) __builtin_prefetch(ahead + i);
    } else {
      for (Index i = 0, at = 3 * first; i < 3 * span; ++i, ++at) {
        padded[i] = at >= 0 && at < 3 * count ? vectors[static_cast<size_t>(at)] : 0;
      }
    }
    JOSTLE_UNROLL
    for (Index i = 0; i < span; i += W) {
      const Vec<W, T> place = splat<W, T>(static_cast<T>(offset + i)) + lanes;
      const Vec<W, T> factor = correction<W>(kernel, place * unit);
      const auto [x, y, z] = simd::load_axes<W, T>(from + 3 * i);
      T* part = to + i / pairs * 3 * pairs + i % pairs;
      simd::store(part, factor * x);
      simd::store(part + pairs, factor * y);
      simd::store(part + 2 * pairs, factor * z);
    }
  }
}

// If Z is the transform of a + i b, then
// 2 A[k] = Z[k] + conj Z[-k] and 2 i B[k] = Z[k] - conj Z[-k].
template <int W, class T>
JOSTLE_INLINE inline void fill_band(const BasicGridShape<T>& shape, const BasicGridPlan<T>& plan,
                                    const T* slabs, size_t index, T* band) {
  using Shape = BasicGridShape<T>;
  using Pass = BasicColumnPass<T>;
  constexpr size_t pairs = Shape::slab_pairs;
  const size_t columns = shape.columns, sequence_size = shape.sequence_size(),
               slab_size = shape.slab_size();
  const T* band_twiddles = plan.band_twiddles.data() + 2 * index * columns;
  const auto rows_for = [&](size_t r) {
    const size_t frequency =
        (index * Shape::band_rows + r + shape.rows - Shape::rows_before_zero) % shape.rows;
    return std::pair{
        slabs + plan.column_pass.row_of(frequency) * Pass::row_size,
        slabs + plan.column_pass.row_of(frequency ? shape.rows - frequency : 0) * Pass::row_size};
  };

  auto next = rows_for(0);
  for (size_t r = 0; r < Shape::band_rows; ++r) {
    const auto [row, mirror] = next;
    next = rows_for(r + 1);
    const T* row_twiddles = plan.row_twiddles.data() + 2 * r * columns;
    for (size_t slab = 0; slab < columns / Shape::slab_columns; ++slab) {
      for (size_t i = 0; i < Pass::row_size; i += Shape::cache_line) {
        __builtin_prefetch(next.first + slab * slab_size + i, 0, 2);
        __builtin_prefetch(next.second + slab * slab_size + i, 0, 2);
      }
      for (size_t pair = 0; pair < pairs; pair += W) {
        const size_t a = slab * Shape::slab_columns + pair, b = a + pairs;
        const auto twiddle_a = Complex<W, T>::load(band_twiddles + a, columns) *
                               Complex<W, T>::load(row_twiddles + a, columns);
        const auto twiddle_b = Complex<W, T>::load(band_twiddles + b, columns) *
                               Complex<W, T>::load(row_twiddles + b, columns);
        for (size_t axis = 0; axis < 3; ++axis) {
          const size_t at = slab * slab_size + axis * pairs + pair;
          const auto z = Complex<W, T>::load(row + at, Pass::columns);
          const auto mirrored = Complex<W, T>::load(mirror + at, Pass::columns).conjugate();
          T* to = band + (3 * r + axis) * sequence_size;
          (twiddle_a * (z + mirrored)).store_pairs(to + 2 * a);
          (twiddle_b * (z - mirrored).over_i()).store_pairs(to + 2 * b);
        }
      }
    }
  }
}

template <class T>
void transform(Values vectors, double scale, Output power, size_t wanted, bool phase = false) {
  using Shape = BasicGridShape<T>;
  const size_t count = vectors.size() / 3;
  const Shape shape = Shape::holding(count);
  const size_t values = 2 * shape.band_size() + shape.slabs() * shape.slab_size();
  const Scratch scratch(values * sizeof(T) / sizeof(double));
  T* band = reinterpret_cast<T*>(scratch.data());
  T* previous_band = band + shape.band_size();
  T* const slabs = previous_band + shape.band_size();
  const auto plan = BasicGridPlan<T>::find(shape, band);

  for (size_t index = 0; index < shape.slabs(); ++index) {
    T* slab = slabs + index * shape.slab_size();
    simd::dispatch([&]<int W>() JOSTLE_INLINE {
      fill_slab<simd::lanes<W, T>>(vectors, shape, index * Shape::slab_columns, slab);
    });
    plan->column_pass.run(slab);
  }

  // Separating the pairs doubles each amplitude.
  BasicBinReader<T> reader(shape, count, scale / (phase ? 2 : 4), power, wanted);
  if (phase) reader.keep_phase();
  for (size_t index = 0; index < shape.bands(); ++index) {
    simd::dispatch([&]<int W>() JOSTLE_INLINE {
      fill_band<simd::lanes<W, T>>(shape, *plan, slabs, index, band);
    });
    plan->row_transform.run(band);
    reader.read(index, previous_band, band);
    std::swap(band, previous_band);
  }
}

}  // namespace

void power_spectrum(Values vectors, double scale, Output power, size_t wanted,
                    Precision precision) {
  const bool single = precision == Precision::single && vectors.size() / 3 <= longest_single;
  if (single) {
    transform<float>(vectors, scale, power, wanted);
  } else {
    transform<double>(vectors, scale, power, wanted);
  }
}

void power_spectrum(Values vectors, double scale, Output power) {
  transform<double>(vectors, scale, power, bin_count(vectors.size() / 3));
}

void centred_spectrum(Values vectors, std::span<std::complex<double>> bins) {
  const Output parts(reinterpret_cast<double*>(bins.data()), 2 * bins.size());
  transform<double>(vectors, 1, parts, bin_count(vectors.size() / 3), true);
}

}  // namespace jostle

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

#include "core/base/scratch.hpp"
#include "core/base/supervisor.hpp"
#include "core/fft/bin_reader.hpp"
#include "core/fft/complex_lanes.hpp"
#include "core/fft/slab_filling.hpp"

namespace jostle {
namespace {

using simd::Complex;
using slab_filling::Interleaved;

// Up to this many samples, their positions on the grid fit in 32 bits.
constexpr size_t longest_single = 1 << 29;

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

// Tells the supervisor that a pass, which is half of the work, has done `done` of its `parts`.
void report(double half, size_t done, size_t parts) {
  checkpoint((half + static_cast<double>(done) / static_cast<double>(parts)) / 2);
}

template <class T>
void read_bands(const BasicGridShape<T>& shape, const BasicGridPlan<T>& plan, const T* slabs,
                T* band, T* previous_band, BasicBinReader<T> reader, bool slow) {
  for (size_t index = 0; index < shape.bands(); ++index) {
    simd::dispatch([&]<int W>() JOSTLE_INLINE {
      fill_band<simd::lanes<W, T>>(shape, plan, slabs, index, band);
    });
    plan.row_transform.run(band);
    reader.read(index, previous_band, band);
    std::swap(band, previous_band);
    if (slow && index % 16 == 0) report(1, index, shape.bands());
  }
}

// Calls make_reader(shape) once, for the reader of the bins. Separating the pairs of columns
// doubles each amplitude, and the reader's scale must undo that.
template <class T, class Samples, class MakeReader>
void transform(const Samples& samples, MakeReader make_reader) {
  using Shape = BasicGridShape<T>;
  const Shape shape = Shape::holding(samples.size());
  const bool slow = samples.size() > 1 << 16;
  const size_t values = 2 * shape.band_size() + shape.slabs() * shape.slab_size();
  const Scratch scratch(values * sizeof(T) / sizeof(double));
  T* band = reinterpret_cast<T*>(scratch.data());
  T* previous_band = band + shape.band_size();
  T* const slabs = previous_band + shape.band_size();
  const auto plan = BasicGridPlan<T>::find(shape, band);

  for (size_t index = 0; index < shape.slabs(); ++index) {
    T* slab = slabs + index * shape.slab_size();
    plan->column_pass.run(slab, [&](Range rows) {
      simd::dispatch([&]<int W>() JOSTLE_INLINE {
        slab_filling::fill_slab<simd::lanes<W, T>>(samples, shape, index * Shape::slab_columns,
                                                   rows, slab);
      });
    });
    if (slow) report(0, index, shape.slabs());
  }

  read_bands(shape, *plan, slabs, band, previous_band, make_reader(shape), slow);
}

template <class T>
void power_of(Values vectors, double scale, Output power, size_t wanted) {
  transform<T>(Interleaved{vectors}, [&](const BasicGridShape<T>& shape) {
    return BasicBinReader<T>(shape, vectors.size() / 3, scale / 4, power, wanted);
  });
}

template <class Samples>
void bins_of(const Samples& samples, std::span<std::complex<double>> bins, Output other_power) {
  transform<double>(samples, [&](const GridShape& shape) {
    BinReader reader(shape, samples.size(), 0.5,
                     {reinterpret_cast<double*>(bins.data()), 2 * bins.size()});
    reader.keep_phase(other_power);
    return reader;
  });
}

}  // namespace

void power_spectrum(Values vectors, double scale, Output power, size_t wanted,
                    Precision precision) {
  const bool single = precision == Precision::single && vectors.size() / 3 <= longest_single;
  (single ? power_of<float> : power_of<double>)(vectors, scale, power, wanted);
}

void power_spectrum(Values vectors, double scale, Output power) {
  power_of<double>(vectors, scale, power, bin_count(vectors.size() / 3));
}

void centred_spectrum(Values vectors, std::span<std::complex<double>> bins) {
  bins_of(Interleaved{vectors}, bins, {});
}

void mixed_spectrum(const std::array<Values, 3>& series, std::span<std::complex<double>> bins,
                    Output power) {
  bins_of(slab_filling::Separate{series}, bins, power);
}

}  // namespace jostle

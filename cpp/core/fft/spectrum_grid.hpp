// The exact-length spectrum uses an oversampled grid. These are its shape, plans and twiddle
// factors.
#pragma once

#include <memory>
#include <vector>

#include "core/fft/column_pass.hpp"
#include "core/fft/fftw.hpp"
#include "core/fft/kaiser_bessel.hpp"

namespace jostle {

// The grid is a matrix of `rows` x `columns` samples, so that its transform splits into short
// column transforms and short row transforms that each fit in the cache.
template <class T>
struct BasicGridShape {
  static constexpr size_t cache_line = 64 / sizeof(T), taps = BasicKaiserBessel<T>::taps;
  // A slab is a group of columns that are transformed together. For each of the three axes, one
  // cache line of columns serves as real parts and another as imaginary parts.
  static constexpr size_t slab_pairs = cache_line;
  static constexpr size_t slab_columns = 2 * slab_pairs;
  // A band is a group of rows that are transformed together.
  static constexpr size_t band_rows = 16;
  static constexpr size_t rows_before_zero = taps / 2 - 1;

  size_t rows, columns;

  // Returns the smallest of the standard shapes that oversamples this many samples enough.
  static BasicGridShape holding(size_t samples);

  size_t size() const { return rows * columns; }
  size_t slabs() const { return columns / slab_columns; }
  // The input is real, so rows past the middle mirror those before it and are not needed.
  size_t bands() const { return (rows / 2 + taps + band_rows - 1) / band_rows; }

  // These sizes count values of type T. The padding keeps a stride from being a power of two, which
  // would cause cache conflicts.
  size_t slab_size() const { return rows * BasicColumnPass<T>::row_size + cache_line; }
  size_t sequence_size() const { return 2 * columns + cache_line; }  // one axis of a band's row
  size_t band_size() const { return 3 * band_rows * sequence_size(); }
};

template <class T>
struct BasicGridPlan {
  // FFTW plans for arrays that are aligned like `band`, and leaves that one untouched.
  BasicGridPlan(const BasicGridShape<T>& shape, T* band);

  // Returns the plan for a shape. Plans are cached, because a few dozen shapes serve every length.
  static std::shared_ptr<const BasicGridPlan> find(const BasicGridShape<T>& shape, T* band);

  BasicColumnPass<T> column_pass;
  fftw::BasicPlan<T> row_transform;
  // A row's twiddle factors are those of its band times those of its position in the band. Each
  // entry is a row of real parts followed by a row of imaginary parts. Alternating signs move 0 Hz
  // to the middle column, so that the low frequencies lie beside their mirror bins.
  std::vector<T> band_twiddles, row_twiddles;
};

using GridShape = BasicGridShape<double>;
using GridPlan = BasicGridPlan<double>;

}  // namespace jostle

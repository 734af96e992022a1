// The FFT uses decimation in frequency. It goes depth first, so that the later stages stay in the
// first-level cache.
#include "core/fft/column_pass.hpp"

#include <numbers>

#include "core/fft/complex_lanes.hpp"

namespace jostle {
namespace {

using simd::Complex;

constexpr size_t cached_rows = 64;
constexpr size_t filled_rows = 64;  // A run of rows is filled so many at a time.

// Computes the DFT of R points. unit[k] is exp(-2 pi i k / R).
template <int W, size_t R, class T>
JOSTLE_INLINE inline void butterfly(const Complex<W, T> (&x)[R], const Complex<W, T> (&unit)[R],
                                    Complex<W, T> (&y)[R]) {
  if constexpr (R == 2) {
    y[0] = x[0] + x[1];
    y[1] = x[0] - x[1];
  } else if constexpr (R == 4) {
    const Complex<W, T> a = x[0] + x[2], b = x[0] - x[2], c = x[1] + x[3],
                        d = (x[1] - x[3]).over_i();
    y[0] = a + c;
    y[1] = b + d;
    y[2] = a - c;
    y[3] = b - d;
  } else {
    y[0] = x[0];
    JOSTLE_UNROLL
    for (size_t k = 1; k <= R / 2; ++k) {
      y[0] = y[0] + (x[k] + x[R - k]);
      Complex<W, T> cosines = x[0], sines{};
      JOSTLE_UNROLL
      for (size_t j = 1; j <= R / 2; ++j) {
        cosines = cosines + (x[j] + x[R - j]) * unit[j * k % R].re;
        sines = sines + (x[j] - x[R - j]) * unit[j * k % R].im;
      }
      y[k] = cosines - sines.over_i();
      y[R - k] = cosines + sines.over_i();
    }
  }
}

// Does one stage of radix R: it splits each run of `length` rows, out of `rows`, into R runs.
// It does only the rows `some` of each of those.
template <int W, size_t R, class T>
JOSTLE_INLINE inline void split(T* block, size_t rows, size_t length, Range some,
                                std::span<const std::complex<T>> roots) {
  constexpr size_t columns = BasicColumnPass<T>::columns, row_size = 2 * columns;
  const size_t part = length / R, root_step = roots.size() / length;
  Complex<W, T> unit[R];
  for (size_t k = 0; k < R; ++k) unit[k] = Complex<W, T>::splat(roots[k * (roots.size() / R)]);

  for (size_t row = some.first; row < some.last; ++row) {
    Complex<W, T> twiddle[R];
    JOSTLE_UNROLL
    for (size_t k = 1; k < R; ++k) twiddle[k] = Complex<W, T>::splat(roots[k * row * root_step]);
    for (size_t run = 0; run < rows; run += length) {
      for (size_t column = 0; column < columns; column += W) {
        T* first = block + (run + row) * row_size + column;
        Complex<W, T> x[R], y[R];
        JOSTLE_UNROLL
        for (size_t k = 0; k < R; ++k)
          x[k] = Complex<W, T>::load(first + k * part * row_size, columns);
        butterfly<W, R>(x, unit, y);
        JOSTLE_UNROLL
        for (size_t k = 0; k < R; ++k) {
          (k && row ? y[k] * twiddle[k] : y[k]).store(first + k * part * row_size, columns);
        }
      }
    }
  }
}

template <class T>
void split(size_t radix, T* block, size_t rows, size_t length, Range some,
           std::span<const std::complex<T>> roots) {
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    constexpr int N = simd::lanes<W, T>;
    if (radix == 2) split<N, 2>(block, rows, length, some, roots);
    if (radix == 3) split<N, 3>(block, rows, length, some, roots);
    if (radix == 4) split<N, 4>(block, rows, length, some, roots);
    if (radix == 5) split<N, 5>(block, rows, length, some, roots);
    if (radix == 7) split<N, 7>(block, rows, length, some, roots);
  });
}

}  // namespace

template <class T>
BasicColumnPass<T>::BasicColumnPass(size_t rows) {
  size_t left = rows;
  for (const size_t radix : {7U, 5U, 3U, 4U, 2U}) {
    for (; left % radix == 0; left /= radix) radices_.push_back(radix);
  }
  const double unit = -2 * std::numbers::pi / static_cast<double>(rows);
  for (size_t k = 0; k < rows; ++k) {
    roots_.emplace_back(std::polar(1.0, unit * static_cast<double>(k)));
    size_t reversed = 0, digits = k;
    for (const size_t radix : radices_) {
      reversed = reversed * radix + digits % radix;
      digits /= radix;
    }
    order_.push_back(reversed);
  }
}

template <class T>
void BasicColumnPass<T>::transform(T* block, size_t rows, size_t stage) const {
  if (rows <= cached_rows) {
    for (size_t length = rows; length > 1; length /= radices_[stage++]) {
      split<T>(radices_[stage], block, rows, length, {0, length / radices_[stage]}, roots_);
    }
    return;
  }
  const size_t part = rows / radices_[stage];
  split<T>(radices_[stage], block, rows, rows, {0, part}, roots_);
  for (size_t row = 0; row < rows; row += part) transform(block + row * row_size, part, stage + 1);
}

template <class T>
void BasicColumnPass<T>::run(T* slab, const std::function<void(Range)>& fill) const {
  const size_t rows = roots_.size();
  if (rows <= cached_rows) {
    fill({0, rows});
    return run(slab);
  }
  const size_t part = rows / radices_[0];
  for (size_t first = 0; first < part; first += filled_rows) {
    const Range some{first, std::min(first + filled_rows, part)};
    for (size_t row = 0; row < rows; row += part) fill({row + some.first, row + some.last});
    split<T>(radices_[0], slab, rows, rows, some, roots_);
  }
  for (size_t row = 0; row < rows; row += part) transform(slab + row * row_size, part, 1);
}

template class BasicColumnPass<double>;
template class BasicColumnPass<float>;

}  // namespace jostle

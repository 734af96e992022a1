// Bluestein's algorithm writes a DFT as a convolution. With c[k] = exp(-i pi k² / n),
// Z[k] is c[k] times the sum of z[j] c[j] conj c[k - j].
#include "core/methods/vibration/segment_batch.hpp"

#include <algorithm>
#include <numbers>

#include "core/fft/complex_lanes.hpp"
#include "core/fft/spectrum.hpp"

namespace jostle {
namespace {

using simd::Complex;
constexpr size_t columns = ColumnPass::columns;

bool only_small_factors(size_t number) {
  for (const size_t prime : {2U, 3U, 5U, 7U}) {
    while (number % prime == 0) number /= prime;
  }
  return number == 1;
}

size_t rows_for(size_t length) {
  if (only_small_factors(length)) return length;
  size_t rows = (2 * length + 15) / 16 * 16;
  while (!only_small_factors(rows)) rows += 16;
  return rows;
}

template <int W, bool conjugate>
JOSTLE_INLINE inline void multiply_row(const double* from, std::complex<double> by, double* to) {
  const auto factor = Complex<W>::splat(by);
  JOSTLE_UNROLL
  for (size_t column = 0; column < columns; column += W) {
    const auto z = Complex<W>::load(from + column, columns);
    ((conjugate ? z.conjugate() : z) * factor).store(to + column, columns);
  }
}

}  // namespace

SegmentBatch::SegmentBatch(size_t length)
    : length_(length),
      rows_(rows_for(length)),
      pass_(rows_),
      slab_(rows_ * width * (rows_ == length ? 1 : 2)) {
  if (rows_ == length) return;
  std::fill_n(samples(), rows_ * width, 0);
  for (size_t k = 0; k < length; ++k) {
    const double turns = static_cast<double>(k * k % (2 * length)) / static_cast<double>(length);
    chirp_.push_back(std::polar(1.0, -std::numbers::pi * turns));
    for (const size_t row : {k, (rows_ - k) % rows_}) {
      samples()[row * width] = chirp_[k].real();
      samples()[row * width + columns] = -chirp_[k].imag();
    }
  }
  pass_.run(samples());
  // The filter is conjugated, so that a second forward transform acts as the inverse.
  for (size_t k = 0; k < rows_; ++k) {
    const double* row = samples() + pass_.row_of(k) * width;
    filter_.push_back(std::complex(row[0], -row[columns]) / static_cast<double>(rows_));
  }
}

void SegmentBatch::add_powers(double* powers) const {
  const bool convolved = rows_ != length_;
  double* const slab = samples();
  double* const result = convolved ? slab + rows_ * width : slab;
  if (convolved) {
    simd::dispatch([&]<int W>() JOSTLE_INLINE {
      for (size_t k = 0; k < length_; ++k) {
        multiply_row<W, false>(slab + k * width, chirp_[k], slab + k * width);
      }
    });
    std::fill(slab + length_ * width, result, 0);
    pass_.run(slab);
    simd::dispatch([&]<int W>() JOSTLE_INLINE {
      for (size_t k = 0; k < rows_; ++k) {
        multiply_row<W, true>(slab + pass_.row_of(k) * width, filter_[k], result + k * width);
      }
    });
  }
  pass_.run(result);

  // If Z is the transform of a + i b, 2 A[k] = Z[k] + conj Z[-k] and 2 i B[k] = Z[k] - conj Z[-k].
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    for (size_t k = 0; k < bin_count(length_); ++k) {
      const size_t m = k ? length_ - k : 0;
      const double* row = result + pass_.row_of(k) * width;
      const double* mirror = result + pass_.row_of(m) * width;
      // The convolution leaves conj (Z / c), and conjugating both terms changes no power.
      const auto turn = Complex<W>::splat(convolved ? chirp_[k] * chirp_[m] : 1);
      for (size_t column = 0; column < columns; column += W) {
        const auto z = Complex<W>::load(row + column, columns);
        const auto w = Complex<W>::load(mirror + column, columns).conjugate() * turn;
        const auto a = z + w, b = z - w;
        double* to = powers + k * width + column;
        const Complex<W> squares{a.re * a.re + a.im * a.im, b.re * b.re + b.im * b.im};
        (Complex<W>::load(to, columns) + squares * simd::splat<W>(0.25)).store(to, columns);
      }
    }
  });
}

}  // namespace jostle

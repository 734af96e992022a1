// Bluestein's algorithm writes a DFT as a convolution. With c[k] = exp(-i pi k² / n),
// Z[k] is c[k] times the sum of z[j] c[j] conj c[k - j].
#include "core/methods/vibration/segment_batch.hpp"

#include <algorithm>
#include <numbers>

#include "core/base/per_length.hpp"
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

SegmentBatch::Plan::Plan(size_t samples) : length(samples), rows(rows_for(samples)), pass(rows) {
  if (rows == length) return;
  const Buffer slab(rows * width);
  std::ranges::fill(slab, 0);
  for (size_t k = 0; k < length; ++k) {
    const double angle = static_cast<double>(k * k % (2 * length)) / static_cast<double>(length);
    chirp.push_back(std::polar(1.0, -std::numbers::pi * angle));
    for (const size_t row : {k, (rows - k) % rows}) {
      slab[row * width] = chirp[k].real();
      slab[row * width + columns] = -chirp[k].imag();
    }
  }
  pass.run(slab.data());
  // The filter is conjugated, so that a second forward transform acts as the inverse.
  for (size_t k = 0; k < rows; ++k) {
    const double* row = &slab[pass.row_of(k) * width];
    filter.push_back(std::complex(row[0], -row[columns]) / static_cast<double>(rows));
  }
  for (size_t k = 0; k < bin_count(length); ++k)
    turns.push_back(chirp[k] * chirp[k ? length - k : 0]);
}

SegmentBatch::SegmentBatch(size_t length)
    : plan_(per_length<Plan>(length)),
      slab_(plan_->rows * width * (plan_->rows == length ? 1 : 2)),
      result_(slab_.data() + slab_.size() - plan_->rows * width) {}

// Does all of the convolution but its last transform.
void SegmentBatch::convolve() const {
  const Plan& plan = *plan_;
  double *const slab = samples(), *const result = result_;
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    for (size_t k = 0; k < plan.length; ++k)
      multiply_row<W, false>(slab + k * width, plan.chirp[k], slab + k * width);
  });
  std::fill(slab + plan.length * width, result, 0);
  plan.pass.run(slab);
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    for (size_t k = 0; k < plan.rows; ++k)
      multiply_row<W, true>(slab + plan.pass.row_of(k) * width, plan.filter[k], result + k * width);
  });
}

void SegmentBatch::transform() const {
  const Plan& plan = *plan_;
  const size_t length = plan.length;
  const bool convolved = plan.rows != length;
  double* const result = result_;
  if (convolved) convolve();
  plan.pass.run(result);

  // If Z is the transform of a + i b, 2 A[k] = Z[k] + conj Z[-k] and 2 i B[k] = Z[k] - conj Z[-k].
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    for (size_t k = 0; k < bin_count(length); ++k) {
      double* row = result + plan.pass.row_of(k) * width;
      const double* mirror = result + plan.pass.row_of(k ? length - k : 0) * width;
      // The convolution leaves conj (Z / c), and conjugating both terms changes no power.
      const auto turn = Complex<W>::splat(convolved ? plan.turns[k] : 1);
      for (size_t column = 0; column < columns; column += W) {
        const auto z = Complex<W>::load(row + column, columns);
        const auto w = Complex<W>::load(mirror + column, columns).conjugate() * turn;
        const auto a = z + w, b = z - w;
        const Complex<W> squares{a.re * a.re + a.im * a.im, b.re * b.re + b.im * b.im};
        (squares * simd::splat<W>(0.25)).store(row + column, columns);
      }
    }
  });
}

void SegmentBatch::add_powers(double* sums) const {
  transform();
  for (size_t k = 0; k < bin_count(plan_->length); ++k) {
    for (size_t j = 0; j < width; ++j) sums[k * width + j] += powers(k)[j];
  }
}

}  // namespace jostle

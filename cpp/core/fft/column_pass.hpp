// This is the first pass of the grid's FFT. It splits the transform into rows that are short enough
// for FFTW's fastest kernels. Neighbouring columns fill the SIMD lanes, so no lane is ever
// shuffled.
#pragma once

#include <complex>
#include <functional>
#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

template <class T>
class BasicColumnPass {
 public:
  // A row holds three cache lines of real parts, then their imaginary parts.
  static constexpr size_t columns = 3 * 64 / sizeof(T);
  static constexpr size_t row_size = 2 * columns;

  // `rows` may have the prime factors 2, 3, 5 and 7.
  explicit BasicColumnPass(size_t rows);

  // Transforms each column in place. The rows are then out of order.
  void run(T* slab) const { transform(slab, roots_.size(), 0); }

  // Does the same, and calls fill(rows) for each run of rows just before it first needs them. They
  // are then still in the cache, even if the slab is too large for it.
  void run(T* slab, const std::function<void(Range)>& fill) const;

  // Returns the row in which `run` leaves the bin with this number.
  size_t row_of(size_t frequency) const { return order_[frequency]; }

 private:
  void transform(T* block, size_t rows, size_t stage) const;

  std::vector<size_t> radices_, order_;
  std::vector<std::complex<T>> roots_;
};

using ColumnPass = BasicColumnPass<double>;

}  // namespace jostle

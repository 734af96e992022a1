// Computes the power spectra of 48 real segments at once. The segments fill the SIMD lanes, and two
// of them share each complex transform.
#pragma once

#include <complex>
#include <vector>

#include "core/base/scratch.hpp"
#include "core/fft/column_pass.hpp"

namespace jostle {

class SegmentBatch {
 public:
  static constexpr size_t width = ColumnPass::row_size;

  explicit SegmentBatch(size_t length);

  // Returns the array that the caller fills. Its shape is (length, width), with a segment in each
  // column.
  double* samples() const { return slab_.data(); }

  // Adds each bin's |X|² to `powers`, whose shape is (bins, width). It overwrites the samples.
  void add_powers(double* powers) const;

 private:
  size_t length_, rows_;
  ColumnPass pass_;
  Scratch slab_;
  // The rates of real sensors give lengths such as 397 or 6 × 67, which need Bluestein's algorithm.
  std::vector<std::complex<double>> chirp_, filter_;
};

}  // namespace jostle

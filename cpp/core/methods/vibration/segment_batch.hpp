// Computes the power spectra of 48 real segments at once. The segments fill the SIMD lanes, and two
// of them share each complex transform.
#pragma once

#include <complex>
#include <memory>
#include <vector>

#include "core/base/shared_values.hpp"
#include "core/fft/column_pass.hpp"

namespace jostle {

class SegmentBatch {
 public:
  static constexpr size_t width = ColumnPass::row_size;

  explicit SegmentBatch(size_t length);

  // Returns the array that the caller fills. Its shape is (length, width), with a segment in each
  // column.
  double* samples() const { return slab_.data(); }

  // Replaces the samples by each bin's |X|². Columns j and j + width / 2 share a transform.
  void transform() const;
  // After `transform`, this returns one bin of all the segments.
  const double* powers(size_t bin) const { return result_ + plan_->pass.row_of(bin) * width; }

  // Adds each bin's |X|² to `sums`, whose shape is (bins, width). It overwrites the samples.
  void add_powers(double* sums) const;

 private:
  struct Plan {
    explicit Plan(size_t samples);

    size_t length, rows;
    ColumnPass pass;
    // Real sensors' rates give lengths such as 397 or 6 × 67, which need Bluestein's algorithm.
    std::vector<std::complex<double>> chirp, filter, turns;
  };

  void convolve() const;

  std::shared_ptr<const Plan> plan_;
  Buffer slab_;
  double* result_;
};

}  // namespace jostle

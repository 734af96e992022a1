// Averages a spectrogram over equal spans of time and equal numbers of bins, so that a trip of any
// length gives a small table.
#pragma once

#include "core/base/spool.hpp"
#include "core/methods/vibration/segmentation.hpp"

namespace jostle {

class CoarseSpectrogram {
 public:
  // The table has at most `time_cells` rows. A span of time without a segment has none.
  static constexpr size_t time_cells = 400, frequency_cells = 128;

  // Both arguments must outlive this object.
  CoarseSpectrogram(const Segmentation& segments, Values time);

  // These are the arguments `rows` and `density` of `spectrogram`.
  Indexes rows() const { return rows_; }
  Output sums() const { return sums_; }

  // Adds a row for each span: its start and end in s, the centre of the first cell and the width of
  // a cell in Hz, and the density of each cell. Cells beyond the last bin are NaN.
  void write(Rows& table) const;

 private:
  const Segmentation& segments_;
  Values time_;
  std::vector<std::int64_t> rows_;
  Buffer sums_;
};

}  // namespace jostle

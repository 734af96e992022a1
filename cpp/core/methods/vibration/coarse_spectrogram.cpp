#include "core/methods/vibration/coarse_spectrogram.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

namespace jostle {
namespace {

std::vector<std::int64_t> row_of_each(const Segmentation& segments, Values time) {
  constexpr size_t cells = CoarseSpectrogram::time_cells;
  std::vector<std::int64_t> rows(segments.count());
  if (rows.size() <= cells) {
    std::iota(rows.begin(), rows.end(), 0);
    return rows;
  }
  const double first = segments.middle(time, 0);
  const double per_second = cells / (segments.middle(time, rows.size() - 1) - first);
  for (size_t i = 1, previous = 0; i < rows.size(); ++i) {
    const double place = (segments.middle(time, i) - first) * per_second;
    const auto cell = static_cast<size_t>(std::min<double>(cells - 1, place));
    rows[i] = rows[i - 1] + (std::exchange(previous, cell) != cell);
  }
  return rows;
}

}  // namespace

CoarseSpectrogram::CoarseSpectrogram(const Segmentation& segments, Values time)
    : segments_(segments),
      time_(time),
      rows_(row_of_each(segments, time)),
      sums_(static_cast<size_t>(rows_.back() + 1) * segments.bins()) {}

void CoarseSpectrogram::write(Rows& table) const {
  const size_t bins = segments_.bins(), size = (bins + frequency_cells - 1) / frequency_cells;
  const double bin_width = segments_.frequency(1), half_hop = segments_.hop_seconds() / 2;
  std::array<double, 4 + frequency_cells> row;
  row.fill(undefined);
  row[2] = static_cast<double>(size - 1) / 2 * bin_width;
  row[3] = static_cast<double>(size) * bin_width;
  for (size_t first = 0, last = 0; first < rows_.size(); first = last) {
    while (last < rows_.size() && rows_[last] == rows_[first]) ++last;
    row[0] = segments_.middle(time_, first) - half_hop;
    row[1] = segments_.middle(time_, last - 1) + half_hop;
    const double* const sums = &sums_[static_cast<size_t>(rows_[first]) * bins];
    for (size_t bin = 0, cell = 0; bin < bins; bin += size, ++cell) {
      const size_t width = std::min(size, bins - bin);
      row[4 + cell] = std::accumulate(sums + bin + 1, sums + bin + width, sums[bin]) /
                      static_cast<double>((last - first) * width);
    }
    table.add(row);
  }
}

}  // namespace jostle

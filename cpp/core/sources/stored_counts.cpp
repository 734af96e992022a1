#include "core/sources/stored_counts.hpp"

#include <cstring>

#include "core/sources/counts_source.hpp"

namespace jostle {
namespace {

// This is the one row of the dataset `logger`.
struct LoggerRecord {
  std::uint64_t skipped;
  CountsCalibration calibration;
};
static_assert(sizeof(LoggerRecord) == 112 && sizeof(Range) == 16);

// This source remembers the counts of the rows that it selects, so that they can be stored again.
class KeptCounts : public Source {
 public:
  KeptCounts(std::shared_ptr<const CountsSource> counts, SharedSource kept)
      : Source(kept->size(), kept->width()), counts_(std::move(counts)), kept_(std::move(kept)) {}

  void read_time(Range rows, Output time) const override { kept_->read_time(rows, time); }
  void read_values(Range rows, Output values) const override { kept_->read_values(rows, values); }
  const CountsSource& counts() const { return *counts_; }

 private:
  std::shared_ptr<const CountsSource> counts_;
  SharedSource kept_;
};

const CountsSource* counts_of(const Source& source) {
  if (const auto* kept = dynamic_cast<const KeptCounts*>(&source)) return &kept->counts();
  return dynamic_cast<const CountsSource*>(&source);
}

StoredBytes bytes_of(SharedDataset dataset) {
  return {dataset->size(),
          [dataset](size_t offset, std::span<std::byte> into) { dataset->read(offset, into); }};
}

template <class Element>
SharedDataset small_dataset(std::span<Element> elements) {
  Spool spool;
  spool.append(std::as_bytes(elements));
  return dataset_of(std::move(spool));
}

// Returns the ranges of `whole` that have the very bits of `part`, or none if a row is not there.
std::vector<Range> matching_rows(const Source& part, const Source& whole) {
  if (&part == &whole) return {{0, whole.size()}};
  std::vector<Range> kept;
  Reader parts(part), wholes(whole);
  size_t done = 0, row = first_row_from(whole, part.time_at(0));
  while (done < part.size()) {
    if (row == whole.size()) return {};
    const Range wanted{done, std::min(part.size(), done + block_rows)};
    const Range offered{row, std::min(whole.size(), row + block_rows)};
    const Values time = parts.time(wanted), values = parts.values(wanted);
    const Values whole_time = wholes.time(offered), whole_values = wholes.values(offered);
    for (; done < wanted.last && row < offered.last; ++row) {
      const size_t i = done - wanted.first, j = row - offered.first;
      if (std::memcmp(&time[i], &whole_time[j], sizeof(double)) != 0 ||
          std::memcmp(&values[3 * i], &whole_values[3 * j], 3 * sizeof(double)) != 0)
        continue;
      if (kept.empty() || kept.back().last != row) kept.push_back({row, row});
      ++kept.back().last;
      ++done;
    }
    checkpoint();
  }
  return kept;
}

}  // namespace

SharedSource stored_counts_source(const StoredStream& stored) {
  const auto& [counts, runs, logger, ranges] = stored.datasets;
  require_intact(stored.width() == 3, stored.path("counts"));
  require_intact(logger->size() == sizeof(LoggerRecord), stored.path("logger"));
  LoggerRecord record;
  logger->read(0, std::span(&record, 1));

  const std::string name = stored.path("kept");
  const size_t count = ranges->size() / sizeof(Range);
  require_intact(count > 0 && count <= stored.rows && ranges->size() % sizeof(Range) == 0, name);
  std::vector<Range> kept;
  size_t rows = 0, end = 0;
  // The table grows only as far as it is intact, so a wrong size takes no memory.
  for (size_t first = 0; first < count; first += block_rows) {
    kept.resize(std::min(count, first + block_rows));
    ranges->read(first, std::span(kept).subspan(first));
    for (const Range& range : std::span(kept).subspan(first)) {
      require_intact(range.first >= end && range.last > range.first, name);
      rows += range.size();
      end = range.last;
    }
  }
  require_intact(rows == stored.rows, name);

  const auto all = std::make_shared<const CountsSource>(
      CountsLayout{bytes_of(runs), bytes_of(counts), end, record.skipped, record.calibration,
                   stored.path("runs")});
  if (rows == end) return all;
  return std::make_shared<KeptCounts>(all, select_rows(all, std::move(kept)));
}

bool has_counts(const Source& source) { return counts_of(source) != nullptr; }

std::optional<StoredStream> as_counts(StreamName name, const Source& source,
                                      const Source& original) {
  const CountsSource* whole = counts_of(original);
  if (!whole || source.size() == 0 || source.width() != 3) return {};
  std::vector<Range> kept = matching_rows(source, *whole);
  if (kept.empty()) return {};
  const size_t first = kept.front().first;
  const auto slice = whole->slice({first, kept.back().last});
  for (Range& range : kept) range = {range.first - first, range.last - first};

  Spool counts, runs;
  for_blocks(slice->size(), [&](Range rows) {
    const auto packed = slice->pack(rows, counts.size() / counts_row_bytes);
    counts.append(std::as_bytes(std::span(packed.counts)));
    runs.append(std::as_bytes(std::span(packed.runs)));
  });
  const LoggerRecord record{slice->skipped(), slice->calibration()};
  return StoredStream{name,
                      Encoding::counts,
                      source.size(),
                      {dataset_of(std::move(counts)), dataset_of(std::move(runs)),
                       small_dataset(std::span(&record, 1)), small_dataset(std::span(kept))}};
}

}  // namespace jostle

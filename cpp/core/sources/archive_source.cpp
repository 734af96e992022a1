#include "core/sources/archive_source.hpp"

#include <cstring>

#include "core/base/simd.hpp"
#include "core/sources/anchored_times.hpp"
#include "core/sources/stored_counts.hpp"

namespace jostle {
namespace {

// The number of bytes of a stream with this many rows cannot overflow.
constexpr size_t most_stored_rows = size_t{1} << 40;
// An entry has this many numbers for each stream, in the two versions of the format.
constexpr size_t narrow_entry = 3, wide_entry = 10;

void read_singles(const Dataset& dataset, size_t first, Output values) {
  float room[3 * block_rows];
  while (!values.empty()) {
    const size_t count = std::min(values.size(), std::size(room));
    dataset.read(first, std::span(room, count));
    simd::dispatch([&, count, out = values.data()]<int W>() JOSTLE_INLINE {
      for (size_t i = 0; i < count; ++i) out[i] = room[i];
    });
    first += count;
    values = values.subspan(count);
  }
}

class FloatSource : public Source {
 public:
  explicit FloatSource(const StoredStream& stored)
      : Source(stored.rows, stored.width()),
        values_(stored.datasets[0]),
        single_(values_->size() == size() * width() * sizeof(float)) {
    if (!single_ && values_->size() != size() * width() * sizeof(double))
      require_intact(false, stored.path("values"));
    if (stored.encoding == Encoding::steps) {
      steps_.emplace(stored.datasets[1], stored.datasets[2], size(), stored.path("anchors"));
    } else {
      time_ = stored.datasets[1];
      if (time_->size() != size() * sizeof(double)) require_intact(false, stored.path("time"));
    }
  }

  void read_time(Range rows, Output time) const override {
    time = time.first(rows.size());
    steps_ ? steps_->read(rows, time) : time_->read(rows.first, time);
  }
  void read_values(Range rows, Output values) const override {
    const size_t first = rows.first * width();
    values = values.first(rows.size() * width());
    single_ ? read_singles(*values_, first, values) : values_->read(first, values);
  }

 private:
  SharedDataset values_, time_;
  bool single_;
  std::optional<AnchoredTimes> steps_;
};

// Returns 0 for a number that is no encoding.
size_t dataset_count(Encoding encoding) {
  return encoding <= Encoding::counts ? static_cast<size_t>(encoding) + 2 : 0;
}

}  // namespace

SharedSource stored_source(const StoredStream& stored) {
  const auto needed = std::span(stored.datasets).first(dataset_count(stored.encoding));
  if (needed.empty() || std::ranges::count(needed, nullptr) || stored.rows > most_stored_rows)
    require_intact(false, name_of(stored.name));
  if (stored.encoding == Encoding::counts) return stored_counts_source(stored);
  return std::make_shared<FloatSource>(stored);
}

std::vector<StoredStream> indexed_streams(const ArchiveFile& file, std::span<const std::byte> entry,
                                          bool only_linear) {
  const size_t count = entry.empty() ? 0 : static_cast<size_t>(entry[0]);
  const size_t bytes = count * sizeof(std::uint64_t);
  require_intact(
      (count == narrow_entry || count == wide_entry) && entry.size() > stream_count * bytes,
      "the index");
  std::vector<StoredStream> streams;
  for (size_t stream = 0; stream < stream_count; ++stream) {
    std::uint64_t numbers[wide_entry];
    std::memcpy(numbers, &entry[1 + stream * bytes], bytes);
    const size_t rows = count == narrow_entry ? numbers[2] : numbers[0];
    if (rows == 0) continue;
    StoredStream stored{static_cast<StreamName>(stream), Encoding::plain, rows, {}};
    if (count == narrow_entry) {
      stored.datasets[0] = file.dataset(numbers[1], rows * stored.width() * sizeof(double));
      stored.datasets[1] = file.dataset(numbers[0], rows * sizeof(double));
    } else {
      stored.encoding = Encoding{numbers[1]};
      for (size_t i = 0; i < dataset_count(stored.encoding); ++i)
        stored.datasets[i] = file.dataset(numbers[2 + 2 * i], numbers[3 + 2 * i]);
    }
    streams.push_back(std::move(stored));
    if (only_linear && stream == 0 && rows > 1) break;
  }
  return streams;
}

}  // namespace jostle

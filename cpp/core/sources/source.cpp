#include "core/sources/source.hpp"

#include "core/base/notes.hpp"

namespace jostle {
namespace {

class MemorySource : public Source {
 public:
  explicit MemorySource(Stream stream)
      : Source(stream.size(), stream.width), stream_(std::move(stream)) {}

  void read_time(Range rows, Output time) const override {
    std::ranges::copy(rows.of(Values(stream_.time)), time.begin());
  }
  void read_values(Range rows, Output values) const override {
    std::ranges::copy(rows.of(Values(stream_.values), width()), values.begin());
  }
  const Stream* in_memory() const override { return &stream_; }

 private:
  Stream stream_;
};

size_t row_count(const std::vector<Range>& ranges) {
  size_t count = 0;
  for (const Range& range : ranges) count += range.size();
  return count;
}

class Selection : public Source {
 public:
  Selection(SharedSource whole, std::vector<Range> kept)
      : Source(row_count(kept), whole->width()), whole_(std::move(whole)), kept_(std::move(kept)) {
    for (const Range& range : kept_)
      ends_.push_back((ends_.empty() ? 0 : ends_.back()) + range.size());
  }

  void read_time(Range rows, Output time) const override {
    for_parts(rows, [&](Range from, Range to) { whole_->read_time(from, to.of(time)); });
  }
  void read_values(Range rows, Output values) const override {
    for_parts(rows,
              [&](Range from, Range to) { whole_->read_values(from, to.of(values, width())); });
  }

 private:
  // Calls read(from, to) with consecutive rows of the whole source, and their place in the output.
  template <class Read>
  void for_parts(Range rows, Read read) const {
    auto part = static_cast<size_t>(std::ranges::upper_bound(ends_, rows.first) - ends_.begin());
    for (size_t row = rows.first; row < rows.last; ++part) {
      const size_t end = std::min(rows.last, ends_[part]);
      const size_t first = kept_[part].last - (ends_[part] - row);
      read(Range{first, first + end - row}, Range{row - rows.first, end - rows.first});
      row = end;
    }
  }

  SharedSource whole_;
  std::vector<Range> kept_;
  std::vector<size_t> ends_;  // the selected rows up to the end of each range
};

Output room_for(std::optional<Buffer>& buffer, size_t count) {
  if (!buffer || buffer->size() < count) buffer.emplace(count);
  return buffer->first(count);
}

}  // namespace

double Source::time_at(size_t row) const {
  double time = 0;
  read_time({row, row + 1}, {&time, 1});
  return time;
}

SharedSource source_of(Stream stream) { return std::make_shared<MemorySource>(std::move(stream)); }

SharedSource select_rows(SharedSource source, std::vector<Range> kept) {
  if (row_count(kept) == source->size()) return source;
  const Stream* stream = source->in_memory();
  if (stream && kept.size() == 1) return source_of(stream->rows(kept[0]));
  return std::make_shared<Selection>(std::move(source), std::move(kept));
}

Stream hold(const Source& source) {
  if (const Stream* stream = source.in_memory()) return *stream;
  if (source.size() > most_held_rows)
    throw Skip("TOO_LONG_TO_HOLD", {{"samples", source.size()}, {"most", most_held_rows}});
  const Buffer time(source.size()), values(source.size() * source.width());
  for (size_t first = 0; first < source.size(); first += short_stream) {
    const Range rows{first, std::min(source.size(), first + short_stream)};
    source.read_time(rows, rows.of(Output(time)));
    source.read_values(rows, rows.of(Output(values), source.width()));
    checkpoint();
  }
  return {time.shared(), values.shared(), source.width()};
}

size_t first_row_from(const Source& source, double moment) {
  size_t low = 0, high = source.size();
  while (low < high) {
    const size_t middle = low + (high - low) / 2;
    if (source.time_at(middle) < moment) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

Values Reader::time(Range rows) {
  if (const Stream* stream = source_.in_memory()) return rows.of(Values(stream->time));
  const Output room = room_for(time_, rows.size());
  source_.read_time(rows, room);
  return room;
}

Values Reader::values(Range rows) {
  if (const Stream* stream = source_.in_memory())
    return rows.of(Values(stream->values), stream->width);
  const Output room = room_for(values_, rows.size() * source_.width());
  source_.read_values(rows, room);
  return room;
}

}  // namespace jostle

// A Source gives any rows of one stream, wherever they are kept: in memory, in an archive, or as a
// logger's counts. The pipeline reads it in blocks, so a stream need not fit in memory.
#pragma once

#include <algorithm>
#include <optional>

#include "core/base/shared_values.hpp"
#include "core/base/supervisor.hpp"

namespace jostle {

// A block of this many rows stays in the processor's cache.
inline constexpr size_t block_rows = 1 << 13;
// A stream of up to this many rows is short. It is read once, and then kept in memory.
inline constexpr size_t short_stream = 1 << 20;
// No more rows of a stream are ever held in memory. They are four weeks at 100 Hz.
inline constexpr size_t most_held_rows = 250'000'000;

class Source {
 public:
  Source(size_t size, size_t width) : size_(size), width_(width) {}
  virtual ~Source() = default;

  size_t size() const { return size_; }
  size_t width() const { return width_; }

  // These write the times in seconds, or the values in SI units, of rows within the stream. A row
  // has the same bits however it is asked for. They throw Refusal if the data cannot be read.
  // Several threads may call them at once.
  virtual void read_time(Range rows, Output time) const = 0;
  virtual void read_values(Range rows, Output values) const = 0;

  // Returns the whole stream if it is in memory already.
  virtual const Stream* in_memory() const { return nullptr; }

  double time_at(size_t row) const;

 private:
  size_t size_, width_;
};

using SharedSource = std::shared_ptr<const Source>;

// Returns a source of a stream that is in memory.
SharedSource source_of(Stream stream);

// Returns a source of only these rows, which are in order and do not overlap.
SharedSource select_rows(SharedSource source, std::vector<Range> kept);

// Returns the whole stream in memory. Throws Skip if it has more than `most_held_rows`.
Stream hold(const Source& source);

// Returns the first row whose time is not before `moment`. The times must increase.
size_t first_row_from(const Source& source, double moment);

// A Reader gives views of a source's rows, without a copy if the source is in memory. A view is
// valid until the next call of the same function.
class Reader {
 public:
  explicit Reader(const Source& source) : source_(source) {}

  Values time(Range rows);
  Values values(Range rows);

 private:
  const Source& source_;
  std::optional<Buffer> time_, values_;
};

// Calls visit(rows) for each block of a stream of `size` rows, with a checkpoint after each.
template <class Visit>
void for_blocks(size_t size, Visit visit) {
  for (size_t first = 0; first < size; first += block_rows) {
    const Range rows{first, std::min(size, first + block_rows)};
    visit(rows);
    checkpoint(static_cast<double>(rows.last) / static_cast<double>(size));
  }
}

}  // namespace jostle

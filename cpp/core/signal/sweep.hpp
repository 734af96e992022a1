// A Sweep goes through the times or the values of a stream from its start to its end. The caller
// asks for any rows that it needs, and the sweep reads whole blocks and holds only the latest.
#pragma once

#include "core/base/checksum.hpp"
#include "core/sources/source.hpp"

namespace jostle {

class Sweep {
 public:
  enum class Part { time, values };

  // It borrows the array or the source. With `keep`, it holds on to all rows that it reads.
  explicit Sweep(Values all, size_t width = 1);
  Sweep(const Source& source, Part part, bool keep = false);
  Sweep(Sweep&&) = default;

  size_t size() const { return size_; }

  // Returns a view of some rows, which is valid until the next call.
  Values operator()(Range rows) {
    if (rows.first < ready_.first || rows.last > ready_.last) [[unlikely]]
      move_to(rows);
    return {data_ + (rows.first - ready_.first) * width_, rows.size() * width_};
  }
  double operator[](size_t row) { return (*this)({row, row + 1})[0]; }

  // Returns a view of a few rows from anywhere, which is valid until the next peek. The sweep stays
  // where it is, and so does the view that it gave last.
  Values peek(Range rows);

  // Adds each block to the checksum as it is read. No rows may be skipped until `finish`.
  void add_to(RunningChecksum* checksum) { checksum_ = checksum; }
  // Reads the rows that the sweep has not reached.
  void finish();

  // Returns all rows if they are in memory. They have an owner only if the sweep has kept them.
  std::optional<SharedValues> whole() const;
  // Returns a new sweep of the same rows. This one must outlive it.
  Sweep again() const;

 private:
  void move_to(Range rows);
  void read(Range rows, double* into) const;

  const Source* source_ = nullptr;  // It is null if the rows were in memory from the start.
  Part part_ = Part::values;
  size_t size_, width_;
  bool keeps_ = true;
  Range ready_;                   // the rows that can be used
  const double* data_ = nullptr;  // the first of them
  std::optional<Buffer> buffer_, peeked_;
  RunningChecksum* checksum_ = nullptr;
};

// Returns the rows, with up to `count` rows before them.
inline Range with_earlier(Range rows, size_t count) {
  return {rows.first - std::min(rows.first, count), rows.last};
}

}  // namespace jostle

// A Spool holds bytes that are appended and later read, in constant memory. It starts in memory,
// and moves to a temporary file when it grows large. The file has no name, so a kill leaves
// nothing.
#pragma once

#include <type_traits>
#include <vector>

#include "core/base/file.hpp"
#include "core/base/samples.hpp"

namespace jostle {

class Spool {
 public:
  static constexpr size_t usual_limit = 8 << 20;

  // It moves to a file when it would hold more than `limit` bytes.
  explicit Spool(size_t limit = usual_limit) : limit_(limit) {}

  size_t size() const { return written_ + tail_.size(); }
  void append(std::span<const std::byte> bytes);
  // Fills `into` from the byte `offset`. Several threads may read at once.
  void read(size_t offset, std::span<std::byte> into) const;

  bool in_memory() const { return written_ == 0; }
  // Gives all bytes away. The spool must be in memory.
  std::vector<std::byte> release() { return std::move(tail_); }

 private:
  size_t limit_, written_ = 0;
  File file_;
  std::vector<std::byte> tail_;  // the bytes that follow those in the file
};

// Rows is one table of results, as doubles, row after row.
class Rows {
 public:
  void add(Values more) { spool_.append(std::as_bytes(more)); }
  void add(std::initializer_list<double> more) { add(Values(more.begin(), more.size())); }
  // Adds structs that consist only of doubles.
  template <class Row>
  void add_rows(const std::vector<Row>& rows) {
    static_assert(std::is_trivially_copyable_v<Row> && sizeof(Row) % sizeof(double) == 0);
    spool_.append(std::as_bytes(std::span(rows)));
  }

  // Returns the number of doubles.
  size_t size() const { return spool_.size() / sizeof(double); }
  // Fills `into`, starting with the double number `first`.
  void read(size_t first, Output into) const {
    spool_.read(first * sizeof(double), std::as_writable_bytes(into));
  }

  Spool& spool() { return spool_; }

 private:
  Spool spool_;
};

}  // namespace jostle

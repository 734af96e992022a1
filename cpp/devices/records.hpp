// Records is a list that may be too long for memory, such as the 26 million blocks of a year.
#pragma once

#include <algorithm>

#include "core/base/spool.hpp"
#include "core/base/supervisor.hpp"

namespace jostle::devices {

template <class Record>
class Records {
  static_assert(std::is_trivially_copyable_v<Record>);

 public:
  size_t size() const { return spool_.size() / sizeof(Record); }
  bool empty() const { return size() == 0; }
  void add(const Record& record) { spool_.append(std::as_bytes(std::span(&record, 1))); }

  // Reads one record. A Cursor is faster for records that lie near each other.
  Record at(size_t number) const {
    Record record;
    read(number, {&record, 1});
    return record;
  }

  void read(size_t first, std::span<Record> into) const {
    spool_.read(first * sizeof(Record), std::as_writable_bytes(into));
  }

  Spool release() && { return std::move(spool_); }

 private:
  Spool spool_{1 << 20};
};

// A Cursor reads records through a window, forwards or backwards. The records must not change.
template <class Record>
class Cursor {
 public:
  explicit Cursor(const Records<Record>& records) : records_(records) {}

  Record operator[](size_t number) {
    if (number - first_ >= window_.size()) move_to(number);
    return window_[number - first_];
  }

 private:
  static constexpr size_t step = 2048, margin = 8;  // A look at a neighbour moves no window.

  void move_to(size_t number) {
    const size_t start = number / step * step;
    first_ = start - std::min(start, margin);
    window_.resize(std::min(records_.size(), start + step + margin) - first_);
    records_.read(first_, window_);
    checkpoint();
  }

  const Records<Record>& records_;
  std::vector<Record> window_;
  size_t first_ = 0;
};

// Calls visit(record) with a copy of each record, in order.
template <class Record, class Visit>
void for_each(const Records<Record>& records, Visit visit) {
  Cursor cursor(records);
  for (size_t i = 0, size = records.size(); i < size; ++i) visit(cursor[i]);
}

}  // namespace jostle::devices

// These arrays share their memory, so a stage can hand on all or part of an array without a copy.
#pragma once

#include <memory>
#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

// SharedValues is a read-only view that keeps its memory alive. Without an owner it only borrows.
class SharedValues : public Values {
 public:
  SharedValues() = default;
  SharedValues(Values view, std::shared_ptr<const void> owner)
      : Values(view), owner_(std::move(owner)) {}
  explicit SharedValues(std::vector<double> values);

  SharedValues rows(Range some, size_t width = 1) const {
    return {some.of(Values(*this), width), owner_};
  }
  // Returns whether both are views of the very same memory.
  bool is(Values other) const { return data() == other.data() && size() == other.size(); }
  const std::shared_ptr<const void>& owner() const { return owner_; }

 private:
  std::shared_ptr<const void> owner_;
};

// A Buffer is new, uninitialised memory that is aligned to a cache line. The caller fills it, and
// may then share it. A thread reuses the memory that it frees, because the first use of a new page
// costs more than most kernels do.
class Buffer : public Output {
 public:
  explicit Buffer(size_t count);

  SharedValues shared() const { return {*this, memory_}; }

 private:
  std::shared_ptr<double> memory_;
};

// A Stream is the times and values of one sensor, in memory.
struct Stream {
  SharedValues time, values;
  size_t width = 3;  // values in a row

  size_t size() const { return time.size(); }
  Stream rows(Range some) const { return {time.rows(some), values.rows(some, width), width}; }
};

}  // namespace jostle

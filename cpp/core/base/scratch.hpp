// A thread keeps this working memory between trips, because the first use of new memory pages costs
// about as much as the transform that fills them.
#pragma once

#include <cstdlib>
#include <memory>

#include "core/base/samples.hpp"

namespace jostle {

// A Scratch holds `count` uninitialised doubles, aligned to a cache line.
class Scratch {
 public:
  explicit Scratch(size_t count);
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  double* data() const { return block_.memory.get(); }
  Output values() const { return {data(), count_}; }

  struct Block {
    struct Free {
      void operator()(double* start) const { std::free(start); }
    };
    std::unique_ptr<double, Free> memory;
    size_t capacity = 0;
  };

 private:
  Block block_;
  size_t count_;
};

// Returns new memory for at least `count` doubles.
Scratch::Block allocate_block(size_t count);

// Makes malloc keep some freed memory in the whole process, for the same reason. Only a program
// should call it, not a library.
void keep_freed_memory();

}  // namespace jostle

#include "core/base/shared_values.hpp"

#include <algorithm>

#include "core/base/scratch.hpp"

namespace jostle {
namespace {

constexpr size_t most_kept = (96 << 20) / sizeof(double);  // doubles, for one thread
constexpr size_t most_blocks = 32;

// A thread's last Buffer may be freed after its pool, so this outlives the pool.
thread_local bool pool_is_gone = false;

class Pool {
 public:
  ~Pool() { pool_is_gone = true; }

  // Returns the smallest kept block that is large enough and not wastefully large, or a new one.
  Scratch::Block take(size_t count) {
    auto best = blocks_.end();
    for (auto block = blocks_.begin(); block != blocks_.end(); ++block) {
      const bool fits = block->capacity >= count && block->capacity / 16 <= count;
      if (fits && (best == blocks_.end() || block->capacity <= best->capacity)) best = block;
    }
    if (best == blocks_.end()) return allocate_block(count);
    Scratch::Block found = std::move(*best);
    blocks_.erase(best);
    kept_ -= found.capacity;
    return found;
  }

  // Keeps the block, and frees the oldest ones if there are too many.
  void keep(Scratch::Block block) {
    if (block.capacity > most_kept / 3) return;
    while (kept_ + block.capacity > most_kept || blocks_.size() == most_blocks) {
      kept_ -= blocks_.front().capacity;
      blocks_.erase(blocks_.begin());
    }
    kept_ += block.capacity;
    blocks_.push_back(std::move(block));
  }

 private:
  std::vector<Scratch::Block> blocks_;
  size_t kept_ = 0;
};

thread_local Pool pool;

}  // namespace

SharedValues::SharedValues(std::vector<double> values) {
  const auto owned = std::make_shared<const std::vector<double>>(std::move(values));
  *this = {*owned, owned};
}

Buffer::Buffer(size_t count) {
  Scratch::Block block = pool.take(std::max<size_t>(count, 1));
  const auto give_back = [capacity = block.capacity](double* start) {
    Scratch::Block freed{{start, {}}, capacity};
    if (!pool_is_gone) pool.keep(std::move(freed));
  };
  memory_ = {block.memory.release(), give_back};
  static_cast<Output&>(*this) = {memory_.get(), count};
}

}  // namespace jostle

#include "core/base/scratch.hpp"

#include <sys/mman.h>

#include <array>
#include <bit>
#include <new>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace jostle {
namespace {

constexpr size_t largest_kept = (32 << 20) / sizeof(double);  // doubles
constexpr size_t huge_page = 2 << 20;                         // bytes

// Scratch objects nest like the calls that create them, so each depth of nesting keeps one block.
thread_local std::array<Scratch::Block, 4> kept;
thread_local size_t depth = 0;

}  // namespace

Scratch::Block allocate_block(size_t count) {
  if (count > std::numeric_limits<size_t>::max() / sizeof(double)) throw std::bad_alloc();
  const size_t capacity = count <= largest_kept ? std::bit_ceil(count) : count;
  const size_t bytes = capacity * sizeof(double);
  void* memory = nullptr;
  if (posix_memalign(&memory, bytes >= huge_page ? huge_page : 64, bytes) != 0) {
    throw std::bad_alloc();
  }
#ifdef MADV_HUGEPAGE
  if (bytes >= huge_page) madvise(memory, bytes, MADV_HUGEPAGE);
#endif
  return {{static_cast<double*>(memory), {}}, capacity};
}

Scratch::Scratch(size_t count) : count_(count) {
  if (depth < kept.size()) block_ = std::move(kept[depth]);
  if (!block_.memory || block_.capacity < count) {
    block_ = {};
    block_ = allocate_block(count);
  }
  ++depth;
}

Scratch::~Scratch() {
  --depth;
  if (depth < kept.size() && block_.capacity <= largest_kept) kept[depth] = std::move(block_);
}

void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, largest_kept * sizeof(double));
  mallopt(M_TRIM_THRESHOLD, 4 * largest_kept * sizeof(double));
#endif
}

}  // namespace jostle

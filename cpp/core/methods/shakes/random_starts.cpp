#include "core/methods/shakes/random_starts.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <stdexcept>

namespace jostle {
namespace {

using Word = std::uint32_t;

// This is the hash of SeedSequence. Its multiplier changes with each call.
struct Hash {
  Word multiplier, factor;

  Word operator()(Word value) {
    value ^= multiplier;
    multiplier *= factor;
    value *= multiplier;
    return value ^ (value >> 16);
  }
};

// Spreads the seed over a pool of four words, and returns four numbers of 64 bits from the pool.
std::array<std::uint64_t, 4> seed_sequence(std::uint64_t seed) {
  Hash in{0x43b0d7e5, 0x931e8875}, out{0x8b51f9dd, 0x58f38ded};
  std::array pool{in(static_cast<Word>(seed)), in(static_cast<Word>(seed >> 32)), in(0), in(0)};
  for (size_t from = 0; from < pool.size(); ++from) {
    for (size_t to = 0; to < pool.size(); ++to) {
      if (to == from) continue;
      const Word mixed = 0xca01f9dd * pool[to] - 0x4973f715 * in(pool[from]);
      pool[to] = mixed ^ (mixed >> 16);
    }
  }
  std::array<std::uint64_t, 4> numbers{};
  for (size_t i = 0; i < 8; ++i) numbers[i / 2] |= std::uint64_t{out(pool[i % 4])} << (i % 2 * 32);
  return numbers;
}

}  // namespace

Pcg64::Pcg64(std::uint64_t seed) {
  const auto numbers = seed_sequence(seed);
  increment_ = (Wide{numbers[2]} << 64 | numbers[3]) << 1 | 1;
  step();
  state_ += Wide{numbers[0]} << 64 | numbers[1];
  step();
}

void Pcg64::step() {
  constexpr Wide multiplier = Wide{0x2360ed051fc65da4} << 64 | 0x4385df649fccf645;
  state_ = state_ * multiplier + increment_;
}

Word Pcg64::next() {
  has_half_ = !has_half_;
  if (!has_half_) return upper_half_;
  step();
  const auto folded = static_cast<std::uint64_t>(state_ >> 64 ^ state_);
  const std::uint64_t output = std::rotr(folded, static_cast<int>(state_ >> 122));
  upper_half_ = static_cast<Word>(output >> 32);
  return static_cast<Word>(output);
}

Word Pcg64::up_to(Word most) {
  if (most == 0) return 0;
  const std::uint64_t count = std::uint64_t{most} + 1;
  while (true) {
    const std::uint64_t product = next() * count;
    // The few lowest remainders would make some results more likely than the others.
    const auto remainder = static_cast<Word>(product);
    if (remainder >= count || remainder >= (std::uint64_t{1} << 32) % count)
      return static_cast<Word>(product >> 32);
  }
}

RandomStarts::RandomStarts(size_t events, size_t clusters, std::uint64_t seed)
    : random_(seed), events_(static_cast<Word>(events)), clusters_(static_cast<Word>(clusters)) {
  if (events_ != events) throw std::length_error("there are too many events to cluster");
  taken_.resize(events);
}

void RandomStarts::shuffle_tail(Word first) {
  for (auto i = static_cast<Word>(order_.size()); i-- > first;)
    std::swap(order_[i], order_[random_.up_to(i)]);
}

std::span<const Word> RandomStarts::next() {
  // NumPy takes a large share of many events by shuffling them all.
  if (events_ > 10000 && clusters_ > events_ / 50) {
    order_.resize(events_);
    std::iota(order_.begin(), order_.end(), 0);
    shuffle_tail(events_ - clusters_);
    return std::span(order_).last(clusters_);
  }
  // Otherwise it uses Floyd's algorithm, and shuffles the result.
  order_.clear();
  for (Word spare = events_ - clusters_; spare < events_; ++spare) {
    const Word drawn = random_.up_to(spare);
    order_.push_back(taken_[drawn] ? spare : drawn);
    taken_[order_.back()] = true;
  }
  for (const Word event : order_) taken_[event] = false;
  shuffle_tail(0);
  return order_;
}

}  // namespace jostle

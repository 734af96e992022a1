// Computes the XXH3-64 hash of bytes that arrive in order. It follows Y. Collet's specification,
// with the default secret.
#pragma once

#include <array>
#include <cstdint>

#include "core/base/samples.hpp"

namespace jostle {

// A RunningChecksum takes any number of bytes, in pieces of any size.
class RunningChecksum {
 public:
  static constexpr size_t stripe = 64, block = 16 * stripe;  // bytes

  void add(std::span<const std::byte> bytes);
  // Returns the hash of all bytes so far.
  std::uint64_t value() const;

 private:
  void add_blocks(std::span<const std::byte> blocks);

  std::uint64_t size_ = 0;
  // XXH3 treats the last block differently, so up to a whole block waits here. It follows a copy of
  // the stripe before it.
  std::array<std::byte, stripe + block> tail_;
  size_t waiting_ = 0;
  std::array<std::uint64_t, 8> sums_{0xC2B2AE3D,         0x9E3779B185EBCA87, 0xC2B2AE3D27D4EB4F,
                                     0x165667B19E3779F9, 0x85EBCA77C2B2AE63, 0x85EBCA77,
                                     0x27D4EB2F165667C5, 0x9E3779B1};
};

// A Checksum hashes one array while it is being filled.
class Checksum {
 public:
  // XXH3 has other algorithms for fewer bytes than this.
  static constexpr size_t shortest = 241;

  // The constructor does not read `bytes`, so they may be filled in later.
  explicit Checksum(std::span<const std::byte> bytes) : bytes_(bytes) {}

  // Hashes the first `ready` bytes, while they are still in the cache.
  void advance(size_t ready);

  // Returns the hash. Call it once, after all bytes have been filled in.
  std::uint64_t finish();

 private:
  std::span<const std::byte> bytes_;
  size_t done_ = 0;
  RunningChecksum running_;
};

}  // namespace jostle

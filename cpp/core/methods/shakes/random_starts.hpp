// Draws the events from which the k-means runs of the stability map start. The draws are those of
// NumPy's `default_rng(seed).choice(events, clusters, replace=False)`, called once for each run.
#pragma once

#include <cstdint>
#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

// This is the generator PCG XSL RR 128/64 of O'Neill 2014, seeded as by NumPy's SeedSequence.
class Pcg64 {
 public:
  explicit Pcg64(std::uint64_t seed);

  // Returns a number from 0 to `most`, by the method of Lemire 2019 (doi:10.1145/3230636).
  std::uint32_t up_to(std::uint32_t most);

 private:
  __extension__ using Wide = unsigned __int128;

  void step();
  std::uint32_t next();

  Wide state_ = 0, increment_;
  // An output has 64 bits. Its lower half is used first, and its upper half waits here.
  std::uint32_t upper_half_ = 0;
  bool has_half_ = false;
};

class RandomStarts {
 public:
  // It needs 1 <= clusters <= events. Throws std::length_error for 2³² events or more.
  RandomStarts(size_t events, size_t clusters, std::uint64_t seed);

  // Returns the indices of `clusters` different events, which are valid until the next call.
  std::span<const std::uint32_t> next();

 private:
  // Draws the values of `order_` from `first` on at random from all of them.
  void shuffle_tail(std::uint32_t first);

  Pcg64 random_;
  std::uint32_t events_, clusters_;
  std::vector<std::uint32_t> order_;
  std::vector<char> taken_;  // for each event
};

}  // namespace jostle

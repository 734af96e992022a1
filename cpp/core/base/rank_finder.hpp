// A RankFinder finds values by their rank in sorted order, without moving any. Each step counts the
// values below a pivot, which vector code does fast, and many equal values only shorten the search.
// It suits values that fit in the processor's cache.
#pragma once

#include <cstdint>
#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

class RankFinder {
 public:
  // A Tie is a value, and the ranks of all the values that equal it.
  struct Tie {
    double value;
    Range ranks;
  };

  // These start a new search. There must be at least one value.
  void take(Values values);
  void take_axis(Values vectors, size_t axis);

  size_t size() const { return keys_.size(); }

  // Rank 0 is the smallest value. A search uses what the earlier ones have found.
  double value_at(size_t rank) { return search(rank, false).value; }
  Tie tie_at(size_t rank) { return search(rank, true); }

 private:
  // A Cut divides the sorted keys between two neighbours. `count` keys lie below it.
  struct Cut {
    size_t count;
    std::int64_t below, above;
  };

  template <size_t stride>
  void take_every(const double* first, size_t count);
  Cut cut_at(std::int64_t pivot) const;
  Tie search(size_t rank, bool whole_tie);

  std::vector<std::int64_t> keys_;  // These integers have the order of the values.
  std::vector<Cut> cuts_;           // The first two are the ends.
};

}  // namespace jostle

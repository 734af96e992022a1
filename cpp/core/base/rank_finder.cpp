#include "core/base/rank_finder.hpp"

#include "core/base/reduce.hpp"

namespace jostle {
namespace {

using Key = std::int64_t;
using Distance = std::uint64_t;

// The bits of negative doubles are in falling order. This reverses them, and is its own inverse.
JOSTLE_INLINE inline Key in_order(Key bits) { return bits ^ ((bits >> 63) & simd::all_but_sign); }

// Adding zero turns -0 into 0.
JOSTLE_INLINE inline Key key_of(double value) { return in_order(std::bit_cast<Key>(value + 0.0)); }
double value_of(Key key) { return std::bit_cast<double>(in_order(key)); }

// Distances wrap around, so the keys below `from` are the farthest.
JOSTLE_INLINE inline Distance distance(Key from, Key to) { return Distance(to) - Distance(from); }
JOSTLE_INLINE inline Key moved(Key from, Distance by) { return Key(Distance(from) + by); }

}  // namespace

template <size_t stride>
void RankFinder::take_every(const double* first, size_t count) {
  keys_.resize(count);
  const auto [least, most] = simd::dispatch([=, keys = keys_.data()]<int W>() JOSTLE_INLINE {
    Key low = std::numeric_limits<Key>::max(), high = std::numeric_limits<Key>::min();
    for (size_t i = 0, n = count; i < n; ++i) {
      const Key key = keys[i] = key_of(first[stride * i]);
      low = simd::lesser(key, low);
      high = simd::greater(key, high);
    }
    return std::pair(low, high);
  });
  cuts_ = {{0, least, least}, {count, most, most}};
}

void RankFinder::take(Values values) { take_every<1>(values.data(), values.size()); }

void RankFinder::take_axis(Values vectors, size_t axis) {
  take_every<3>(&vectors[axis], vectors.size() / 3);
}

// Some key must be below the pivot, and some key must not.
RankFinder::Cut RankFinder::cut_at(Key pivot) const {
  return simd::dispatch([pivot, keys = std::span(keys_)]<int W>() JOSTLE_INLINE {
    size_t count = 0;
    Distance nearest = std::numeric_limits<Distance>::max(), farthest = 0;
    for (const Key key : keys) {
      count += key < pivot;
      nearest = simd::lesser(distance(pivot, key), nearest);
      farthest = simd::greater(distance(pivot, key), farthest);
    }
    return Cut{count, moved(pivot, farthest), moved(pivot, nearest)};
  });
}

RankFinder::Tie RankFinder::search(size_t rank, bool whole_tie) {
  Cut low = cuts_[0], high = cuts_[1];
  const auto narrow = [&](const Cut& cut) {
    if (cut.count <= rank && cut.count > low.count) low = cut;
    if (cut.count > rank && cut.count < high.count) high = cut;
  };
  for (const Cut& cut : cuts_) narrow(cut);
  for (int step = 0; low.above < high.below; ++step) {
    Key pivot;
    if (rank == low.count) {
      if (!whole_tie) break;
      pivot = low.above;
    } else if (rank + 1 == high.count) {
      if (!whole_tie) return {value_of(high.below), {}};
      pivot = high.below;
    } else if (step >= 8 && step % 2) {
      // Interpolation can be slow on very uneven values. Halving limits the number of steps.
      pivot = moved(low.above, distance(low.above, high.below) / 2);
    } else {
      const double share = (static_cast<double>(rank - low.count) + 0.5) /
                           static_cast<double>(high.count - low.count);
      pivot = key_of((1 - share) * value_of(low.above) + share * value_of(high.below));
    }
    narrow(cuts_.emplace_back(cut_at(std::clamp(pivot, low.above + 1, high.below))));
  }
  return {value_of(low.above), {low.count, high.count}};
}

}  // namespace jostle

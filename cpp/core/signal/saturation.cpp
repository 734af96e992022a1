#include "core/signal/saturation.hpp"

#include <algorithm>
#include <array>

#include "core/base/reduce.hpp"

namespace jostle {

size_t saturated_samples(Values vectors, double least) {
  constexpr size_t run = 128;  // A run of this many rows is searched only if it reaches an extreme.
  const size_t count = vectors.size() / 3;
  std::array<double, 3> high{least, least, least}, low{-least, -least, -least};
  std::vector<std::array<simd::Extremes, 3>> reached((count + run - 1) / run);
  const auto rows_of = [&](size_t index) {
    return Range{index * run, std::min(count, (index + 1) * run)};
  };
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    for (size_t index = 0; index < reached.size(); ++index) {
      reached[index] = simd::extremes<W, 3>(rows_of(index).of(vectors, 3));
      for (size_t axis = 0; axis < 3; ++axis) {
        high[axis] = std::max(high[axis], reached[index][axis].most);
        low[axis] = std::min(low[axis], reached[index][axis].least);
      }
    }
  });
  const auto extreme = [&](size_t at, size_t axis) {
    return vectors[at] == high[axis] || vectors[at] == low[axis];
  };
  std::array<bool, 3> clips{};
  for (size_t index = 0; index < reached.size(); ++index) {
    for (size_t axis = 0; axis < 3; ++axis) {
      if (reached[index][axis].most < high[axis] && reached[index][axis].least > low[axis])
        continue;
      for (size_t i = std::max<size_t>(rows_of(index).first, 2); i < rows_of(index).last; ++i) {
        const size_t at = 3 * i + axis;
        if (extreme(at, axis) && vectors[at] == vectors[at - 3] && vectors[at] == vectors[at - 6])
          clips[axis] = true;
      }
    }
  }
  size_t saturated = 0;
  for (size_t i = 0; i < count && (clips[0] || clips[1] || clips[2]); ++i) {
    saturated += (clips[0] && extreme(3 * i, 0)) || (clips[1] && extreme(3 * i + 1, 1)) ||
                 (clips[2] && extreme(3 * i + 2, 2));
  }
  return saturated;
}

}  // namespace jostle

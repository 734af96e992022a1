#include "core/signal/saturation.hpp"

#include <algorithm>
#include <array>

#include "core/base/reduce.hpp"

namespace jostle {

Saturation::Saturation(double least) {
  for (size_t limit = 0; limit < limits_.size(); ++limit)
    limits_[limit] = {limit % 2 ? -least : least};
}

// The rows that lay on the old value lie on this limit no longer.
void Saturation::move_limit(size_t limit, double value) {
  limits_[limit] = {value};
  const size_t bit = size_t{1} << limit;
  for (size_t set = 0; set < rows_.size(); ++set) {
    if (set & bit) rows_[set ^ bit] += std::exchange(rows_[set], 0);
  }
}

void Saturation::examine(Values vectors, Range rows) {
  for (size_t row = rows.first; row < rows.last; ++row) {
    size_t set = 0;
    for (size_t limit = 0; limit < limits_.size(); ++limit) {
      const size_t at = 3 * row + limit / 2;
      if (vectors[at] != limits_[limit].value) continue;
      set |= size_t{1} << limit;
      if (row >= 2 && vectors[at] == vectors[at - 3] && vectors[at] == vectors[at - 6])
        limits_[limit].held = true;
    }
    if (set) ++rows_[set];
  }
}

void Saturation::push(Values vectors, size_t earlier) {
  // Moves the limits out to these rows, and returns whether the rows reach one.
  const auto reach = [&](Range rows) {
    const auto axes = simd::dispatch(
        [&]<int W>() JOSTLE_INLINE { return simd::extremes<W, 3>(rows.of(vectors, 3)); });
    bool reached = false;
    for (size_t axis = 0; axis < 3; ++axis) {
      const auto [least, most] = axes[axis];
      if (most > limits_[2 * axis].value) move_limit(2 * axis, most);
      if (least < limits_[2 * axis + 1].value) move_limit(2 * axis + 1, least);
      reached |= most == limits_[2 * axis].value || least == limits_[2 * axis + 1].value;
    }
    return reached;
  };
  constexpr size_t run = 128;  // A run of this many rows is searched only if it reaches a limit.
  const size_t size = vectors.size() / 3;
  if (!reach({earlier, size})) return;
  for (size_t first = earlier; first < size; first += run) {
    const Range rows{first, std::min(size, first + run)};
    if (reach(rows)) examine(vectors, rows);
  }
}

size_t Saturation::count() const {
  size_t clipping = 0, saturated = 0;
  // If an axis holds one of its limits, then both count.
  for (size_t limit = 0; limit < limits_.size(); ++limit) {
    if (limits_[limit].held) clipping |= size_t{3} << (limit / 2 * 2);
  }
  for (size_t set = 0; set < rows_.size(); ++set) saturated += set & clipping ? rows_[set] : 0;
  return saturated;
}

size_t saturated_samples(Values vectors, double least) {
  Saturation saturation(least);
  saturation.push(vectors, 0);
  return saturation.count();
}

}  // namespace jostle

#include "core/survey/zeros.hpp"

#include <cmath>

#include "core/base/statistics.hpp"
#include "core/base/vector3.hpp"
#include "core/signal/timing.hpp"

namespace jostle {
namespace {

constexpr double longest_fall = 1;  // s; a free fall of that duration covers five metres

// Calls visit(run, is_long) for each run of rows of zeros.
template <class Visit>
void for_zero_runs(Sweep time, Sweep values, Visit visit) {
  const size_t size = time.size();
  size_t first = 0;  // the row after the latest that is not zero
  const auto end_at = [&](size_t last) {
    const double start = time[first];
    visit(Range{first, last}, time[std::min(last, size - 1)] - start >= longest_fall);
  };
  for_blocks(size, [&](Range rows) {
    const Values block = values(rows);
    const size_t width = block.size() / rows.size();
    for (size_t row = rows.first; row < rows.last; ++row) {
      if (is_zero(block.subspan((row - rows.first) * width, width))) continue;
      if (first < row) end_at(row);
      first = row + 1;
    }
  });
  if (first < size) end_at(size);
}

double median_length_without_zeros(Values vectors) {
  const Buffer found(vectors.size() / 3);
  lengths(vectors, 1, found);
  const auto count = std::remove(found.begin(), found.end(), 0.0) - found.begin();
  return quantile(found.first(static_cast<size_t>(count)), 0.5);
}

}  // namespace

size_t zero_probe_stride(Sweep& time) {
  const double step = median_step(time.peek({0, std::min<size_t>(time.size(), 200)}));
  const auto size = static_cast<double>(time.size());
  return static_cast<size_t>(std::fmax(1, std::fmin(longest_fall / 4 / step, size)));
}

DroppedRows sleeping_zeros(const Source& total) {
  if (total.size() < 3) return {};
  Sweep time(total, Sweep::Part::time);
  const size_t stride = zero_probe_stride(time);
  DroppedRows dropped;
  bool is_probed = false;
  for_zero_runs(std::move(time), {total, Sweep::Part::values}, [&](Range run, bool is_long) {
    is_probed |= (run.last - 1) / stride * stride >= run.first;
    if (is_long) dropped.add(run);
  });
  if (!is_probed) return {};
  return dropped;
}

DroppedRows unmeasured_zeros(const Stream& total, Notes& notes) {
  if (total.size() < 3) return {};
  std::optional<double> usual;
  const auto is_ordinary = [&](size_t row) {
    if (!usual) usual = median_length_without_zeros(total.values);
    return Vector3::at(total.values, row).length() > 0.5 * *usual;
  };
  DroppedRows dropped;
  size_t falling = 0;
  for_zero_runs(Sweep(total.time), Sweep(total.values, 3), [&](Range run, bool is_long) {
    if (is_long || run.first == 0 || run.last == total.size() ||
        (run.size() <= 2 && is_ordinary(run.first - 1) && is_ordinary(run.last))) {
      dropped.add(run);
    } else {
      falling += run.size();
    }
  });
  if (falling) notes.flag("FREE_FALL", {{"stream", "total"}, {"count", falling}});
  return dropped;
}

}  // namespace jostle

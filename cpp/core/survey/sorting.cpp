#include "core/survey/sorting.hpp"

#include <cmath>
#include <numeric>

#include "core/survey/repair.hpp"

namespace jostle {
namespace {

constexpr double daylight_saving[]{1800, 3600, 7200};  // s by which some zone's clocks go back

// Returns the rows in the order of their times. Most streams are nearly sorted, so most merges find
// nothing to do.
std::vector<size_t> order_of(Values time) {
  std::vector<size_t> order(time.size());
  std::iota(order.begin(), order.end(), size_t{0});
  const auto at = [&](size_t row) { return order.data() + std::min(row, order.size()); };
  size_t comparisons = 0;
  const auto earlier = [&](size_t a, size_t b) {
    if (++comparisons % short_stream == 0) checkpoint();
    return time[a] < time[b];
  };
  for (size_t first = 0; first < time.size(); first += block_rows) {
    size_t *const start = at(first), *const end = at(first + block_rows);
    if (!std::is_sorted(start, end, earlier)) std::stable_sort(start, end, earlier);
  }
  for (size_t run = block_rows; run < time.size(); run *= 2) {
    for (size_t first = 0; first + run < time.size(); first += 2 * run) {
      size_t* const middle = at(first + run);
      if (earlier(middle[0], middle[-1]))
        std::inplace_merge(at(first), middle, at(first + 2 * run), earlier);
    }
  }
  return order;
}

void refuse_second_pass(StreamName name, const Stream& stream, const std::vector<size_t>& order) {
  const Values time = stream.time;
  std::vector<size_t> jumps;  // the last row before each jump back
  for (size_t row = 0; row + 1 < time.size(); ++row) {
    if (time[row + 1] - time[row] < -longest_jump_back) jumps.push_back(row);
  }
  if (jumps.empty() || 100 * jumps.size() > time.size()) return;

  // Two recordings take turns in the sorted rows, and differ in their values. Copies do not.
  const auto pass_of = [&](size_t row) { return std::ranges::lower_bound(jumps, row); };
  const auto values_of = [&](size_t row) {
    return stream.values.subspan(row * stream.width, stream.width);
  };
  size_t new_values = 0, copies = 0;
  for_blocks(order.size() - 1, [&](Range places) {
    for (size_t i = places.first; i < places.last; ++i) {
      const size_t a = order[i], b = order[i + 1];
      if (pass_of(a) == pass_of(b)) continue;
      const bool is_new = !std::ranges::equal(values_of(a), values_of(b));
      new_values += is_new;
      copies += !is_new && time[a] == time[b];
    }
  });
  if (new_values <= copies + 50 * jumps.size()) return;
  const double back = time[jumps[0]] - time[jumps[0] + 1];
  const auto fits = [&](double change) { return std::abs(back - change) < 60; };
  throw Refusal("SECOND_PASS", {{"stream", name_of(name)},
                                {"back", back},
                                {"sample", jumps[0] + 1},
                                {"daylight_saving", std::ranges::any_of(daylight_saving, fits)}});
}

}  // namespace

Stream sorted_by_time(StreamName name, const Stream& stream) {
  const std::vector<size_t> order = order_of(stream.time);
  refuse_second_pass(name, stream, order);
  const size_t width = stream.width;
  const Buffer time(stream.size()), values(stream.size() * width);
  for_blocks(stream.size(), [&](Range rows) {
    for (size_t row = rows.first; row < rows.last; ++row) {
      time[row] = stream.time[order[row]];
      std::copy_n(&stream.values[order[row] * width], width, &values[row * width]);
    }
  });
  return {time.shared(), values.shared(), width};
}

}  // namespace jostle

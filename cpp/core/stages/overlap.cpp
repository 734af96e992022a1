#include "core/stages/overlap.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "core/base/long_loops.hpp"
#include "core/base/vector3.hpp"

namespace jostle {
namespace {

// Returns the runs of rows, out of `size`, that lie between the `covered` ones.
std::vector<Range> holes_between(const std::vector<Range>& covered, size_t size) {
  std::vector<Range> holes;
  size_t first = 0;
  for (const Range& run : covered) {
    if (run.first > first) holes.push_back({first, run.first});
    first = run.last;
  }
  if (first < size) holes.push_back({first, size});
  return holes;
}

// Returns whether the rows `row` - 1 and `row` exist, with no gap between them.
bool follows_on(Values time, size_t row, double longest_step) {
  return row > 0 && row < time.size() && time[row] - time[row - 1] <= longest_step;
}

size_t row_from(Values time, double moment) {
  return static_cast<size_t>(std::ranges::lower_bound(time, moment) - time.begin());
}

void put_rows(const Stream& stream, const std::vector<Range>& rows, Output values) {
  Values from = stream.values;
  for (const Range& run : rows) {
    copy_long(from.first(3 * run.size()), run.of(values, 3));
    from = from.subspan(3 * run.size());
  }
}

}  // namespace

std::vector<Range> rows_covered_by(Values time, Values part) {
  std::vector<Range> runs;
  size_t row = 0;
  for (const double moment : part) {
    checkpoint_at(row);
    while (row < time.size() && time[row] < moment) ++row;
    if (row == time.size()) break;
    if (runs.empty() || runs.back().last != row) runs.push_back({row, row});
    runs.back().last = ++row;
  }
  return runs;
}

SharedValues take_rows(const SharedValues& values, size_t width, const std::vector<Range>& rows) {
  if (rows.size() == 1) return values.rows(rows[0], width);
  size_t count = 0;
  for (const Range& run : rows) count += run.size();
  const Buffer taken(count * width);
  Output to = taken;
  for (const Range& run : rows) {
    copy_long(run.of(Values(values), width), to);
    to = to.subspan(run.size() * width);
  }
  return taken.shared();
}

Stream take_rows(const Stream& stream, const std::vector<Range>& rows) {
  return {take_rows(stream.time, 1, rows), take_rows(stream.values, stream.width, rows),
          stream.width};
}

bool has_holes(Values time, const std::vector<Range>& covered, double longest_step) {
  return std::ranges::any_of(holes_between(covered, time.size()), [&](const Range& hole) {
    double seconds = 0;
    for (size_t row = hole.first + 1; row < hole.last; ++row) {
      if (follows_on(time, row, longest_step)) seconds += time[row] - time[row - 1];
    }
    return seconds > notable_loss + edge_slack || (follows_on(time, hole.first, longest_step) &&
                                                   follows_on(time, hole.last, longest_step));
  });
}

Stream splice(const Stream& best, const Stream& spare, double longest_step, double fade) {
  std::vector<double> both;
  both.reserve(best.size() + spare.size());
  for (size_t a = 0, b = 0; a < best.size() || b < spare.size();) {
    checkpoint_at(both.size());
    const bool in_best = b == spare.size() || (a < best.size() && best.time[a] <= spare.time[b]);
    both.push_back(in_best ? best.time[a++] : spare.time[b++]);
    if (in_best && b < spare.size() && spare.time[b] == both.back()) ++b;
  }
  const SharedValues time(std::move(both));
  const std::vector<Range> in_best = rows_covered_by(time, best.time);
  const Buffer values(3 * time.size());
  put_rows(spare, rows_covered_by(time, spare.time), values);
  put_rows(best, in_best, values);

  for (const Range& hole : holes_between(in_best, time.size())) {
    const double reach = std::min(fade, time[std::min(hole.last, time.size() - 1)] -
                                            time[std::max<size_t>(hole.first, 1) - 1]);
    // `seam` is the row of `best` beside the hole, and `inner` is its neighbour in the hole.
    const auto blend = [&](size_t seam, size_t inner) {
      size_t beside = row_from(spare.time, time[seam]);
      if (beside == spare.size() || spare.time[beside] != time[seam])
        beside = row_from(spare.time, time[inner]);
      const Vector3 shift = Vector3::at(values, seam) - Vector3::at(spare.values, beside);
      for (size_t before = seam, row = inner; row >= hole.first && row < hole.last;) {
        const double distance = std::abs(time[row] - time[seam]);
        if (!follows_on(time, std::max(before, row), longest_step) || distance >= reach) break;
        const double cosine = std::cos(std::numbers::pi / 2 * distance / reach);
        (Vector3::at(values, row) + shift * (cosine * cosine)).put(values, row);
        before = std::exchange(row, inner > seam ? row + 1 : row - 1);
      }
    };
    if (hole.first > 0) blend(hole.first - 1, hole.first);
    if (hole.last < time.size()) blend(hole.last, hole.last - 1);
  }
  return {time, values.shared()};
}

}  // namespace jostle

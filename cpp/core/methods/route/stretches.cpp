#include "core/methods/route/stretches.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/vector3.hpp"
#include "core/sources/source.hpp"

namespace jostle {
namespace {

Roughness roughness_of(Values time, Values vertical) {
  const double count = static_cast<double>(vertical.size());
  const double mean = std::reduce(vertical.begin(), vertical.end()) / count;
  double squares = 0, peak = 0;
  size_t highest = 0;
  for (size_t i = 0; i < vertical.size(); ++i) {
    const double deviation = std::abs(vertical[i] - mean);
    squares += deviation * deviation;
    if (deviation > peak) {
      peak = deviation;
      highest = i;
    }
  }
  return {std::sqrt(squares / count), peak, time[highest]};
}

}  // namespace

std::vector<Roughness> roughness_in(Values time, Values vertical, Values spans,
                                    double longest_step) {
  const auto row = [&](double moment) {
    return static_cast<size_t>(std::ranges::lower_bound(time, moment - edge_slack) - time.begin());
  };
  const auto is_gap = [&](double before, double after) { return after - before > longest_step; };
  std::vector<Roughness> found(spans.size() / 2);
  for (size_t i = 0; i < found.size(); ++i) {
    const double start = spans[2 * i], end = spans[2 * i + 1];
    const Range rows{row(start), row(end)};
    if (rows.last < rows.first + 2) continue;
    checkpoint();
    const Values times = rows.of(time);
    if (is_gap(start, times.front()) || is_gap(times.back(), end)) continue;
    if (std::ranges::adjacent_find(times, is_gap) != times.end()) continue;
    found[i] = roughness_of(times, rows.of(vertical));
  }
  return found;
}

void vertical_part(Values vectors, Values up, Output out) {
  for_blocks(out.size(), [&](Range rows) {
    for (size_t i = rows.first; i < rows.last; ++i)
      out[i] = Vector3::at(vectors, i).dot(Vector3::at(up, i));
  });
}

}  // namespace jostle

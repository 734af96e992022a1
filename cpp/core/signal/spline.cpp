#include "core/signal/spline.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/long_loops.hpp"
#include "core/signal/timing.hpp"

namespace jostle {
namespace {

// This ratio of time steps is not a whole number, so that lost samples never give exactly this
// ratio.
constexpr double abrupt = 8.5;

// The first use of gigabytes of memory takes seconds, so the vector grows in parts.
std::vector<double> zeros(size_t count) {
  std::vector<double> found;
  found.reserve(count);
  for_long_parts(count, [&](Range part) { found.resize(part.last); });
  return found;
}

// Returns a sixth of the second derivative at each sample of one piece, by the Thomas algorithm.
std::vector<double> curvatures(Values time, Values values, size_t width) {
  std::vector<double> curvature = zeros(values.size()), upper = zeros(time.size());
  for (size_t i = 1; i + 1 < time.size(); ++i) {
    checkpoint_at(i);
    const double before = time[i] - time[i - 1], after = time[i + 1] - time[i];
    if (before > abrupt * after || after > abrupt * before) continue;
    const double pivot = 1 / (2 * (before + after) - before * upper[i - 1]);
    const double per_before = 1 / before, per_after = 1 / after;
    upper[i] = after * pivot;
    for (size_t at = i * width; at < (i + 1) * width; ++at) {
      const double slope_change = (values[at + width] - values[at]) * per_after -
                                  (values[at] - values[at - width]) * per_before;
      curvature[at] = (slope_change - before * curvature[at - width]) * pivot;
    }
  }
  for (size_t i = time.size() - 1; i-- > 1;) {
    checkpoint_at(i);
    for (size_t at = i * width; at < (i + 1) * width; ++at)
      curvature[at] -= upper[i] * curvature[at + width];
  }
  return curvature;
}

void spline_of_piece(Values time, Values values, size_t width, Values wanted, Output out) {
  if (time.size() == 1) {
    for (size_t at = 0; at < out.size(); ++at) out[at] = values[at % width];
    return;
  }
  const std::vector<double> curvature = curvatures(time, values, width);
  for (size_t i = 0, knot = 0; i < wanted.size(); ++i) {
    checkpoint_at(i);
    while (knot + 2 < time.size() && time[knot + 1] <= wanted[i]) ++knot;
    const double step = time[knot + 1] - time[knot];
    const double b = (wanted[i] - time[knot]) / step, a = 1 - b;
    const double a_weight = (a * a - 1) * a * step * step, b_weight = (b * b - 1) * b * step * step;
    for (size_t c = 0, at = knot * width; c < width; ++c, ++at) {
      out[i * width + c] = values[at] + b * (values[at + width] - values[at]) +
                           a_weight * curvature[at] + b_weight * curvature[at + width];
    }
  }
}

}  // namespace

std::vector<double> even_times(Values time, double dt, double longest_step) {
  std::vector<double> even;
  even.reserve(time.size());
  for (const Range& piece : pieces(time, longest_step)) {
    const double start = time[piece.first];
    const double steps = even_steps_in(time[piece.last - 1] - start, dt);
    for (double k = 0; k <= steps; ++k) {
      checkpoint_at(even.size());
      even.push_back(start + k * dt);
    }
  }
  return even;
}

void spline(Values time, Values values, size_t width, double longest_step, Values wanted,
            Output out) {
  Range rows;
  for (const Range& piece : pieces(time, longest_step)) {
    rows.first = rows.last;
    while (rows.last < wanted.size() &&
           (piece.last == time.size() || wanted[rows.last] < time[piece.last]))
      ++rows.last;
    spline_of_piece(piece.of(time), piece.of(values, width), width, rows.of(wanted),
                    rows.of(out, width));
    if (piece.first / rows_between_checkpoints != piece.last / rows_between_checkpoints)
      checkpoint();
  }
}

}  // namespace jostle

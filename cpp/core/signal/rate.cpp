#include "core/signal/rate.hpp"

#include <algorithm>
#include <cmath>

namespace jostle {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
// This relative margin lets a rate that is exactly at the tolerance count as within it.
constexpr double rounding = 1e-9;

// Returns true only if the rate is certainly constant, and reads only about one time in ten. The
// lag is how far a time lies behind a uniform clock. The error of a window's rate follows from the
// change of the lag within that window. Times increase, so between two probed times the lag changes
// by one stride at most.
bool surely_even(Values time, double dt, double longest_step, double window, double tolerance) {
  const double allowed = window * tolerance;
  const double stride =
      std::clamp(std::floor(allowed / (4 * dt)), 1.0, static_cast<double>(time.size()));
  if (!(stride >= 1)) return false;
  const double spare = 0.99 * (allowed - 2 * (stride - 1) * dt);
  // These are the range of the lag in this chunk and in the previous one. A window that starts in
  // one chunk ends in the next at the latest.
  double low = 0, high = 0, earlier_low = 0, earlier_high = 0;
  double even = 0, chunk_start = 0, origin = time[0];
  for (size_t from = 0, to = 0; from + 1 < time.size(); from = to) {
    to = std::min(from + static_cast<size_t>(stride), time.size() - 1);
    size_t steps = to - from;
    if (time[to] - time[from] > longest_step) [[unlikely]] {
      for (size_t i = from; i < to; ++i) {
        if (time[i + 1] - time[i] <= longest_step) continue;
        origin += time[i + 1] - time[i];
        --steps;
      }
    }
    even += static_cast<double>(steps) * dt;
    const double lag = time[to] - origin - even;
    low = std::min(low, lag);
    high = std::max(high, lag);
    if (std::max(high, earlier_high) - std::min(low, earlier_low) > spare) return false;
    if (even - chunk_start > window + allowed) {
      earlier_low = std::exchange(low, lag);
      earlier_high = std::exchange(high, lag);
      chunk_start = even;
    }
  }
  return true;
}

std::vector<double> without_gaps(Values time, double longest_step) {
  std::vector<double> joined{0};
  joined.reserve(time.size());
  for (size_t i = 1; i < time.size(); ++i) {
    const double step = time[i] - time[i - 1];
    if (step <= longest_step) joined.push_back(joined.back() + step);
  }
  return joined;
}

}  // namespace

std::optional<std::pair<double, double>> changing_rate(Values time, double dt, double longest_step,
                                                       double window, double tolerance) {
  if (time.size() < 2 || surely_even(time, dt, longest_step, window, tolerance)) return {};
  std::vector<double> joined;
  if (longest_step < infinity) {
    joined = without_gaps(time, longest_step);
    time = joined;
  }

  double low = infinity, high = 0;
  for (size_t first = 0, last = 0;; ++first) {
    last = std::max(last, first + 1);
    while (last < time.size() && time[last] < time[first] + (window - edge_slack)) ++last;
    if (last >= time.size()) break;
    const double rate = static_cast<double>(last - first) / (time[last] - time[first]);
    low = std::min(low, rate);
    high = std::max(high, rate);
  }
  if (std::max(1 - low * dt, high * dt - 1) <= tolerance + rounding) return {};
  return std::pair(low, high);
}

}  // namespace jostle

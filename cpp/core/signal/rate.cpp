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
bool surely_even(Sweep time, double dt, double longest_step, double window, double tolerance) {
  const double allowed = window * tolerance;
  const double stride =
      std::clamp(std::floor(allowed / (4 * dt)), 1.0, static_cast<double>(block_rows));
  if (!(stride >= 1)) return false;
  const double spare = 0.99 * (allowed - 2 * (stride - 1) * dt);
  // These are the range of the lag in this chunk and in the previous one. A window that starts in
  // one chunk ends in the next at the latest.
  double low = 0, high = 0, earlier_low = 0, earlier_high = 0;
  double even = 0, chunk_start = 0, origin = time[0];
  for (size_t from = 0, to = 0; from + 1 < time.size(); from = to) {
    to = std::min(from + static_cast<size_t>(stride), time.size() - 1);
    size_t steps = to - from;
    const Values some = time({from, to + 1});
    if (some.back() - some.front() > longest_step) [[unlikely]] {
      for (size_t i = 1; i < some.size(); ++i) {
        if (some[i] - some[i - 1] <= longest_step) continue;
        origin += some[i] - some[i - 1];
        --steps;
      }
    }
    even += static_cast<double>(steps) * dt;
    const double lag = some.back() - origin - even;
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

// This walks along a time axis from which the gaps are cut out.
class JoinedTime {
 public:
  JoinedTime(Sweep time, double longest_step)
      : time_(std::move(time)),
        longest_step_(longest_step),
        recorded_(time_[0]),
        now_(longest_step < infinity ? 0 : recorded_) {}

  double now() const { return now_; }
  size_t steps() const { return steps_; }

  // Takes one step. Returns false at the end.
  bool advance() {
    while (row_ + 1 < time_.size()) {
      const double before = std::exchange(recorded_, time_[++row_]);
      if (recorded_ - before > longest_step_) continue;
      now_ = longest_step_ < infinity ? now_ + (recorded_ - before) : recorded_;
      ++steps_;
      return true;
    }
    return false;
  }

 private:
  Sweep time_;
  double longest_step_, recorded_, now_;
  size_t row_ = 0, steps_ = 0;
};

}  // namespace

std::optional<std::pair<double, double>> changing_rate(const Sweep& time, double dt,
                                                       double longest_step, double window,
                                                       double tolerance) {
  if (time.size() < 2 || surely_even(time.again(), dt, longest_step, window, tolerance)) return {};
  JoinedTime start(time.again(), longest_step), end(time.again(), longest_step);
  const auto fill_window = [&] {
    while (end.steps() <= start.steps() || end.now() < start.now() + (window - edge_slack)) {
      if (!end.advance()) return false;
    }
    return true;
  };
  double low = infinity, high = 0;
  while (fill_window()) {
    const double rate =
        static_cast<double>(end.steps() - start.steps()) / (end.now() - start.now());
    low = std::min(low, rate);
    high = std::max(high, rate);
    if (!start.advance()) break;
  }
  if (std::max(1 - low * dt, high * dt - 1) <= tolerance + rounding) return {};
  return std::pair(low, high);
}

std::optional<std::pair<double, double>> changing_rate(Values time, double dt, double longest_step,
                                                       double window, double tolerance) {
  return changing_rate(Sweep(time), dt, longest_step, window, tolerance);
}

}  // namespace jostle

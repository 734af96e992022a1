#include "core/methods/counts/clock_check.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/simd.hpp"

namespace jostle {
namespace {

constexpr double clock_slack = 1e-3 + edge_slack;  // s
// s by which all wrong time steps together may move a sample
constexpr double largest_shift = 0.25;
constexpr size_t errors_always_allowed = 3, samples_per_error = 1000;

}  // namespace

ClockCheck::ClockCheck(double rate, double longest_step, size_t size, double first_time)
    : rate_(rate),
      longest_step_(longest_step),
      errors_left_(errors_always_allowed + size / samples_per_error),
      start_(first_time),
      previous_(first_time) {}

// Moves the clock to the stray time, and returns whether that is allowed.
bool ClockCheck::follow_stray() {
  shift_ = stray_->lateness;
  return !stray_->drifted && std::abs(shift_) <= std::min(largest_shift, longest_step_);
}

bool ClockCheck::all_on_time(Values time) const {
  return simd::dispatch([=, this]<int W>() JOSTLE_INLINE {
    const auto size = static_cast<int>(time.size());
    size_t on_time = 0;
    for (int i = 0; i < size; ++i)
      on_time +=
          std::abs(time.data()[i] - start_ - (steps_ + (i + 1)) / rate_ - shift_) <= clock_slack;
    return on_time == time.size();
  });
}

bool ClockCheck::add(Values time) {
  constexpr size_t at_once = 256;
  for (size_t first = 0; first < time.size() && !failed_; first += at_once) {
    const Values some = time.subspan(first, std::min(at_once, time.size() - first));
    if (stray_ || !all_on_time(some)) {
      add_each(some);
    } else {
      steps_ += static_cast<double>(some.size());
      previous_ = some.back();
    }
  }
  return !failed_;
}

void ClockCheck::add_each(Values time) {
  double steps = steps_, previous = previous_;
  for (size_t i = 0; i < time.size() && !failed_; previous = time[i++]) {
    const double lateness = time[i] - start_ - ++steps / rate_;
    const auto on_time = [&] { return std::abs(lateness - shift_) <= clock_slack; };
    if (stray_) {
      failed_ = !on_time() && !follow_stray();
      stray_.reset();
    }
    if (on_time()) continue;
    if (time[i] - previous > longest_step_) {
      start_ = time[i];
      steps = shift_ = 0;
      continue;
    }
    failed_ |= errors_left_-- == 0;
    const double lateness_before = previous - start_ - (steps - 1) / rate_;
    stray_ = {lateness, std::abs(lateness - lateness_before) <= clock_slack};
  }
  steps_ = steps;
  previous_ = previous;
}

}  // namespace jostle

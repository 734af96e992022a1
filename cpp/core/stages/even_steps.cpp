#include "core/stages/even_steps.hpp"

#include "core/signal/rate.hpp"
#include "core/signal/spline.hpp"

namespace jostle {

Timing timing(Values time, const ClockRules& rules) {
  Timing steps = timing(time, rules.gap, rules.gap_steps);
  if (rules.median_step) steps.dt = median_step(time);
  return steps;
}

bool needs_even_steps(Values time, const Timing& steps, const ClockRules& rules) {
  const double longest = steps.gaps ? steps.longest_step : std::numeric_limits<double>::infinity();
  return !rules.median_step &&
         changing_rate(time, steps.dt, longest, rules.rate_window, rules.rate_tolerance);
}

Stream resample_evenly(const Stream& stream, const Timing& steps, const ClockRules& rules) {
  if (!needs_even_steps(stream.time, steps, rules)) return stream;
  return interpolate(stream, SharedValues(even_times(stream.time, steps.dt, steps.longest_step)),
                     steps);
}

Stream interpolate(const Stream& stream, const SharedValues& wanted, const Timing& steps) {
  if (wanted.is(stream.time)) return stream;
  const Buffer values(wanted.size() * stream.width);
  spline(stream.time, stream.values, stream.width, steps.longest_step, wanted, values);
  return {wanted, values.shared(), stream.width};
}

}  // namespace jostle

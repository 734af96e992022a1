#include "core/survey/sampling.hpp"

#include "core/signal/rate.hpp"
#include "core/survey/scan.hpp"

namespace jostle {

Sampling sampling_of(const Sweep& time, const StepScan& first_look, const ClockRules& rules) {
  const StepScan scan = with_gaps(first_look, time, rules.gap, rules.gap_steps);
  const Timing& steps = scan.timing;
  // No window has a rate beyond that of the shortest or the longest step.
  const double worst = std::max(1 - steps.dt / scan.longest, steps.dt / scan.shortest - 1);
  if (worst < 0.99 * rules.rate_tolerance)
    return {steps, {}, scan.longest < scan.shortest * (1 + 0.99 * rules.rate_tolerance)};
  const double longest = steps.gaps ? steps.longest_step : std::numeric_limits<double>::infinity();
  return {steps, changing_rate(time, steps.dt, longest, rules.rate_window, rules.rate_tolerance)};
}

Sampling sampling_of(const Source& source, const ClockRules& rules) {
  Sweep time(source, Sweep::Part::time);
  return sampling_of(time, scan_steps(time, rules.gap, rules.gap_steps), rules);
}

double median_step(const Source& source) { return median_step(Sweep(source, Sweep::Part::time)); }

}  // namespace jostle

#include "core/survey/sampling.hpp"

#include "core/signal/rate.hpp"

namespace jostle {

Sampling sampling_of(const Source& source, const ClockRules& rules) {
  Reader reader(source);
  const Values time = reader.time({0, source.size()});
  const Timing steps = timing(time, rules.gap, rules.gap_steps);
  const double longest = steps.gaps ? steps.longest_step : std::numeric_limits<double>::infinity();
  return {steps, changing_rate(time, steps.dt, longest, rules.rate_window, rules.rate_tolerance)};
}

double median_step(const Source& source) {
  return median_step(Reader(source).time({0, source.size()}));
}

}  // namespace jostle

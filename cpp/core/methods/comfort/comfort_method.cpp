#include "core/methods/comfort/comfort_method.hpp"

#include <cmath>

#include "core/stages/known_timing.hpp"
#include "core/stages/plausibility.hpp"

namespace jostle {

Comfort comfort_of(const Stream& kept, const SharedValues& up, const Timing& steps,
                   const ClockRules& clock, const Weightings& weightings) {
  const Stream even = resample_evenly(kept, steps, clock);
  const Stream even_up = interpolate({kept.time, up}, even.time, steps);
  // A search for gaps is needed only if there are some.
  const double longest = steps.gaps ? steps.longest_step : std::numeric_limits<double>::infinity();
  return ride_comfort(even.time, even.values, even_up.values, steps.dt, longest, weightings);
}

void ComfortMethod::run(Signals& signals, Report& report) const {
  const auto [linear, up] = signals.up_at(signals.linear(report.notes), report.notes);
  const Range rows = signals.clipped(linear.time, report.notes);
  require_motion(linear, !signals.has(StreamName::linear));
  const Comfort found =
      comfort_of(linear.rows(rows), up.rows(rows, 3), timing_of_rows(signals, linear, rows),
                 signals.rules().clock, weightings_);
  const double overall = std::hypot(found.vertical, found.horizontal);
  report.tables[0].add({found.vertical, found.horizontal, overall, found.vdv, found.msdv});
}

}  // namespace jostle

#include "core/stages/known_timing.hpp"

namespace jostle {

Timing timing_of_rows(const Signals& signals, const Stream& linear, Range rows) {
  const ClockRules& rules = signals.rules().clock;
  const Values time = rows.of(Values(linear.time));
  // A derived `linear` has the times of `total`, or some of them.
  const auto& [source, sampling] =
      signals.clean(signals.has(StreamName::linear) ? StreamName::linear : StreamName::total);
  // If no step of the whole stream is longer than `gap`, no part of it has a gap.
  const bool gapless = sampling && source->size() == linear.size() && sampling->steps.gaps == 0 &&
                       sampling->steps.longest_step <= rules.gap;
  if (!gapless || rules.median_step || time.size() < 2) return timing(time, rules);
  return {.dt = (time.back() - time.front()) / static_cast<double>(time.size() - 1),
          .longest_step = rules.gap};
}

}  // namespace jostle

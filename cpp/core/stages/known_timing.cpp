#include "core/stages/known_timing.hpp"

namespace jostle {

namespace {

// Returns what the survey found of the times of `linear`. A derived one has those of `total`,
// unless it lacks some of them.
const Sampling* surveyed(const Signals& signals, const Stream& linear) {
  const auto& [source, sampling] =
      signals.clean(signals.has(StreamName::linear) ? StreamName::linear : StreamName::total);
  return sampling && source->size() == linear.size() ? &*sampling : nullptr;
}

}  // namespace

bool is_even_throughout(const Signals& signals, const Stream& linear) {
  const Sampling* sampling = surveyed(signals, linear);
  return sampling && sampling->even_throughout;
}

Timing timing_of_rows(const Signals& signals, const Stream& linear, Range rows) {
  const ClockRules& rules = signals.rules().clock;
  const Values time = rows.of(Values(linear.time));
  const Sampling* sampling = surveyed(signals, linear);
  // If no step of the whole stream is longer than `gap`, no part of it has a gap.
  const bool gapless =
      sampling && sampling->steps.gaps == 0 && sampling->steps.longest_step <= rules.gap;
  if (!gapless || rules.median_step || time.size() < 2) return timing(time, rules);
  return {.dt = (time.back() - time.front()) / static_cast<double>(time.size() - 1),
          .longest_step = rules.gap};
}

}  // namespace jostle

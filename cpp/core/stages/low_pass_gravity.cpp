#include "core/stages/low_pass_gravity.hpp"

#include "core/stages/filter_design.hpp"

namespace jostle {

constexpr int gravity_order = 4;  // The low-pass then passes 1.7% of a motion at 0.5 Hz.

std::optional<Stream> low_pass_gravity(const Stream& acceleration, bool optional,
                                       const SignalRules& rules) {
  const Timing steps = timing(acceleration.time, rules.clock);
  const double cutoff = rules.gravity_cutoff;
  if (optional && !carries(1 / steps.dt, cutoff)) return {};
  const auto sections = design_filter(FilterKind::lowpass, gravity_order, 1 / steps.dt, cutoff);
  const double three_periods = 3 / (cutoff * steps.dt);  // samples
  const auto padding =
      static_cast<size_t>(std::min(three_periods, static_cast<double>(acceleration.size())));
  const Stream even = resample_evenly(acceleration, steps, rules.clock);
  const Buffer level(even.values.size());
  for (const Range& piece : pieces(even.time, steps.longest_step)) {
    filter_level(sections, piece.of(Values(even.values), 3), 3, padding,
                 piece.of(Output(level), 3));
  }
  return interpolate({even.time, level.shared()}, acceleration.time, steps);
}

}  // namespace jostle

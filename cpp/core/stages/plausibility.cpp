#include "core/stages/plausibility.hpp"

#include <algorithm>

#include "core/base/notes.hpp"
#include "core/base/statistics.hpp"
#include "core/signal/timing.hpp"

namespace jostle {

void require_change(Values vectors) {
  if (!std::ranges::equal(vectors.subspan(3), vectors.first(vectors.size() - 3))) return;
  throw Refusal(peak(vectors.first(3)) > 0 ? "STUCK_SENSOR" : "DEAD_SENSOR");
}

void require_motion(const Stream& linear, bool derived, double mean_length) {
  require_change(linear.values);
  if (!(mean_length > standard_gravity / 2)) return;
  // The steady part is the mean vector of two seconds. Only 100 such windows are looked at.
  const double dt = median_step(linear.time.first(std::min<size_t>(linear.size(), 1000)));
  const auto two_seconds = static_cast<size_t>(std::clamp(2 / dt, 1.0, 2000.0));
  const double steady = steady_lengths(linear.values, two_seconds, 100)[1];
  if (steady > 0.75 * standard_gravity && steady < 1.3 * standard_gravity)
    throw Refusal("HOLDS_GRAVITY", {{"steady", steady}, {"derived", derived}});
}

}  // namespace jostle

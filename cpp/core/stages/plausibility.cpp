#include "core/stages/plausibility.hpp"

#include <algorithm>

#include "core/base/notes.hpp"
#include "core/base/reduce.hpp"
#include "core/base/statistics.hpp"
#include "core/signal/timing.hpp"

namespace jostle {
namespace {

constexpr size_t most_windows = 100;
constexpr double least_gravity = 0.75 * standard_gravity, most_gravity = 1.3 * standard_gravity;

// Returns true only if the windows certainly lack gravity. With gravity, half of their rows would
// have a mean square above `least_gravity`². One sum over a short stream is quicker than their
// means.
bool is_too_weak(Values vectors, size_t window) {
  const size_t count = vectors.size() / 3, rows = std::min(most_windows, count / window) * window;
  if (count > 2 * rows) return false;
  const double squares =
      simd::dispatch([&]<int W>() JOSTLE_INLINE { return simd::squares_about<W>(vectors, 0); });
  return squares < 0.49 * static_cast<double>(rows) * least_gravity * least_gravity;
}

}  // namespace

void require_change(Values vectors) {
  if (!std::ranges::equal(vectors.subspan(3), vectors.first(vectors.size() - 3))) return;
  throw Refusal(peak(vectors.first(3)) > 0 ? "STUCK_SENSOR" : "DEAD_SENSOR");
}

void require_motion(const Stream& linear, bool derived, double mean_length) {
  require_change(linear.values);
  if (!(mean_length > standard_gravity / 2)) return;
  // The steady part is the mean vector of two seconds. Only some such windows are looked at.
  const double dt = median_step(linear.time.first(std::min<size_t>(linear.size(), 1000)));
  const auto two_seconds = static_cast<size_t>(std::clamp(2 / dt, 1.0, 2000.0));
  if (is_too_weak(linear.values, two_seconds)) return;
  const double steady = steady_lengths(linear.values, two_seconds, most_windows)[1];
  if (steady > least_gravity && steady < most_gravity)
    throw Refusal("HOLDS_GRAVITY", {{"steady", steady}, {"derived", derived}});
}

}  // namespace jostle

// Measures the time steps of a stream of any length, in constant memory. The functions in
// timing.hpp do the same for an array.
#pragma once

#include "core/signal/sweep.hpp"
#include "core/signal/timing.hpp"

namespace jostle {

struct StepScan {
  bool increasing = true;  // The times are finite, and each is later than the one before.
  Timing timing;
  double shortest = 0, longest = 0;  // s, of the steps that `timing` does not take for gaps
  bool is_fast = false;              // `gap_steps` median steps are surely no longer than `gap`.
};

// Measures the steps in one sweep, as if none were a gap.
StepScan scan_steps(Sweep& time, double gap, double gap_steps);

// Completes a scan. It reads the times again only if there may be a gap.
StepScan with_gaps(StepScan scan, const Sweep& time, double gap, double gap_steps);

// Returns the median time step in seconds. Times that are not in memory must increase.
double median_step(const Sweep& time);

// Calls visit(steps) for the time steps, with as many at a time as fit in the fastest cache.
template <class Visit>
[[gnu::always_inline]] inline void for_steps(Sweep& time, Visit visit) {
  std::array<double, 512> steps;
  for (size_t first = 0; first + 1 < time.size(); first += steps.size()) {
    const size_t count = std::min(steps.size(), time.size() - 1 - first);
    const Values some = time({first, first + count + 1});
    for (size_t i = 0; i < count; ++i) steps[i] = some[i + 1] - some[i];
    visit(Values(steps.data(), count));
  }
}

}  // namespace jostle

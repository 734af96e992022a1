// Describes how a stream was sampled, from its times alone.
#pragma once

#include <optional>
#include <utility>

#include "core/signal/timing.hpp"
#include "core/sources/source.hpp"

namespace jostle {

struct ClockRules {
  // `gap`, default 0.25 s, and `gap_steps`, default 5. A time step is a gap if it is longer than
  // `gap`, and longer than `gap_steps` median steps.
  double gap, gap_steps;
  // `rate_window`, in s, and `rate_tolerance`, a fraction of the rate; see `changing_rate`.
  double rate_window, rate_tolerance;
  // True if `timestep` is "median". Then the methods take the median step, and resample nothing.
  bool median_step;
};

struct Sampling {
  Timing steps;  // Its `dt` is the mean step, whatever the rules say.
  // The lowest and highest rate in Hz, if the rate changes.
  std::optional<std::pair<double, double>> changing_rate;
  // The steps are so alike that no part of the stream has a changing rate either.
  bool even_throughout = false;
};

// The times must increase, and there must be at least two.
Sampling sampling_of(const Source& source, const ClockRules& rules);

// Returns the median time step in seconds.
double median_step(const Source& source);

}  // namespace jostle

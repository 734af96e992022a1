// Describes a time axis: its time step, its gaps and the pieces between them.
#pragma once

#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

struct Timing {
  double dt = undefined;      // s, the mean of the steps that are not gaps
  double jitter = undefined;  // s, their standard deviation
  size_t gaps = 0;
  double gap_seconds = 0;
  double longest_step = 0;  // s; any longer step of this axis is a gap
};

// Returns whether the times are finite and each is later than the one before.
bool increasing(Values time);

// Measures the time steps. A gap is a time step that is longer than `gap` seconds and longer than
// `gap_steps` times the median step.
Timing timing(Values time, double gap, double gap_steps);

// Returns the median time step in seconds, or NaN for fewer than two times.
double median_step(Values time);

// Returns the samples that are at least `seconds` from both ends.
Range clip(Values time, double seconds);

// Splits the samples at every time step that is longer than `longest_step` seconds.
std::vector<Range> pieces(Values time, double longest_step);

}  // namespace jostle

// Brings a stream that is held in memory to even time steps, if its rate changes.
#pragma once

#include "core/survey/sampling.hpp"

namespace jostle {

// Measures the time steps. `dt` is their mean or their median, as the rules say.
Timing timing(Values time, const ClockRules& rules);

// Returns whether the rate changes, and the rules allow the stream to be resampled.
bool needs_even_steps(Values time, const Timing& steps, const ClockRules& rules);

// Returns the stream at even time steps, or the same stream if it needs no resampling.
Stream resample_evenly(const Stream& stream, const Timing& steps, const ClockRules& rules);

// Returns the stream at the times `wanted`, by a spline, or the same stream if those are its own.
Stream interpolate(const Stream& stream, const SharedValues& wanted, const Timing& steps);

}  // namespace jostle

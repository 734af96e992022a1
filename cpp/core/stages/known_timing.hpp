// Finds the time step of a part of a trip, without a pass over its times if the survey allows that.
#pragma once

#include "core/stages/signals.hpp"

namespace jostle {

// Returns the timing of these rows of `linear`, which is all or part of `signals.linear()`. The
// jitter may be left undefined.
Timing timing_of_rows(const Signals& signals, const Stream& linear, Range rows);

// Returns true if the survey has shown that no rows of `linear` need resampling.
bool is_even_throughout(const Signals& signals, const Stream& linear);

}  // namespace jostle

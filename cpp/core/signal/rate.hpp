// Detects a sample rate that changes.
#pragma once

#include <optional>
#include <utility>

#include "core/signal/sweep.hpp"
#include "core/signal/timing.hpp"

namespace jostle {

// Returns the lowest and highest rate, in Hz, in any `window` seconds, with the gaps left out.
// Returns nothing if all rates differ from 1 / dt by at most the fraction `tolerance`. If there are
// no gaps, an infinite `longest_step` saves the search for them.
std::optional<std::pair<double, double>> changing_rate(Values time, double dt, double longest_step,
                                                       double window, double tolerance);
// This does the same in constant memory, for a stream of any length.
std::optional<std::pair<double, double>> changing_rate(const Sweep& time, double dt,
                                                       double longest_step, double window,
                                                       double tolerance);

}  // namespace jostle

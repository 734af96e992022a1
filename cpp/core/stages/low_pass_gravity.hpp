// Estimates gravity from acceleration alone, for a trip that has no better source.
#pragma once

#include "core/stages/signals.hpp"

namespace jostle {

// Returns gravity as a low-pass of `acceleration`, or nothing if `optional` and the rate is low.
std::optional<Stream> low_pass_gravity(const Stream& acceleration, bool optional,
                                       const SignalRules& rules);

}  // namespace jostle

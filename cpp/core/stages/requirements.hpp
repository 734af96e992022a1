// These skip a trip whose rate or epoch does not suit a method for wearables.
#pragma once

#include <cmath>

#include "core/base/notes.hpp"
#include "core/pipeline/pass.hpp"

namespace jostle {

// Throws Skip if the rate is below `least` Hz, or too high to be real.
inline void require_rate(const Plan& plan, double least) {
  constexpr double most = 1e5;         // Hz
  constexpr double rate_error = 0.03;  // A sensor may miss its nominal rate by this share.
  const double rate = 1 / plan.sampling.steps.dt;
  if (rate < least * (1 - rate_error))
    throw Skip("RATE_TOO_LOW", {{"limit", least}, {"rate", rate}});
  if (!(rate <= most)) throw Skip("RATE_TOO_HIGH", {{"limit", most}, {"rate", rate}});
}

// Throws Skip unless the epoch is a whole number of seconds.
inline void require_whole_epoch(double epoch) {
  if (epoch != std::floor(epoch)) throw Skip("FRACTIONAL_EPOCH", {{"epoch", epoch}});
}

}  // namespace jostle

// Checks that a sensor was working, and that its acceleration lacks gravity where it must.
#pragma once

#include "core/base/shared_values.hpp"

namespace jostle {

// Throws Refusal if the vectors never change, as those of a stuck or dead sensor.
void require_change(Values vectors);

// Throws Refusal if `linear` is stuck or still holds gravity. `derived` says that it was not
// recorded. `mean_length` is its mean magnitude in m/s², if that is known. A small one saves the
// search for gravity.
void require_motion(const Stream& linear, bool derived,
                    double mean_length = std::numeric_limits<double>::infinity());

}  // namespace jostle

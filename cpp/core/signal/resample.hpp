// Resamples one stream at the times of another.
#pragma once

#include "core/base/samples.hpp"

namespace jostle {

// Interpolates `values` linearly at the times `wanted`, which must increase. A time in a gap or
// beyond an end takes the value of the nearest sample, and is `covered` only if that sample is
// within `reach` seconds. Quaternions (width 4) are interpolated along the shorter arc.
void resample(Values time, Values values, size_t width, double longest_step, double reach,
              Values wanted, Output out, std::span<bool> covered);

}  // namespace jostle

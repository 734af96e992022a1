// Finds samples that a sensor clipped at the end of its range.
#pragma once

#include "core/base/samples.hpp"

namespace jostle {

// Counts the vectors that have an axis at its highest or lowest value. An extreme counts only if it
// lies beyond ±`least` and the axis holds it for three consecutive samples, which real motion never
// does.
size_t saturated_samples(Values vectors, double least);

}  // namespace jostle

// Measures the rhythm of a gait in a window of six seconds, centred on one second.
#pragma once

#include <array>

#include "core/base/samples.hpp"

namespace jostle {

// A GaitSample holds the vector magnitude and the three axes, in g at 10 Hz.
using GaitSample = std::array<double, 4>;
constexpr size_t gait_window = 60;  // samples

struct Rhythm {
  double cadence = 0;    // steps per second
  double amplitude = 0;  // g, of the magnitude at that frequency
  // The regularity is 1 if all power lies at the harmonics of the stride, and 0 if no more lies
  // there than by chance.
  double regularity = 0;
};

// Returns the rhythm of one window.
Rhythm rhythm_of(std::span<const GaitSample, gait_window> samples);

}  // namespace jostle

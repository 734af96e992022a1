// What tells walking from cycling and riding, however the phone is held and whatever its rate.
#pragma once

#include <array>
#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

// Means over the seven segments of 4 s, one every 2 s, around a moment. docs/journeys.md says what
// each is for.
struct WindowFeatures {
  double time;                       // s, the middle
  std::array<double, 8> levels;      // logarithms of the power in bands from 0.25 to 9 Hz
  std::array<double, 2> rhythms;     // highest autocorrelation a stride apart, of low and high bins
  std::array<double, 3> directness;  // of three bands: 1 along a line, and 1/3 in all directions
  std::array<double, 2> alignments;  // of those bands' directions with the next band's
  double unevenness;                 // of the jerk from one third of a second to the next
};

// Shorter gaps than `longest_gap` are closed up, and no window spans a longer one. A stretch
// between those has no row if it holds less than a segment.
std::vector<WindowFeatures> window_features(Values time, Values linear, double dt,
                                            double longest_gap);

}  // namespace jostle

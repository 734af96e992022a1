// These features distinguish walking, cycling and riding. They do not depend on the orientation of
// the phone or on its sample rate.
#pragma once

#include <array>
#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

// The features come from means over seven segments of 4 s, which start 2 s apart. docs/journeys.md
// says what each feature is for.
struct WindowFeatures {
  double time;                   // s, the middle of the window
  std::array<double, 8> levels;  // logarithms of the power in bands from 0.25 to 9 Hz
  // `rhythms` are the highest autocorrelations at the lag of a stride, in a low and a high band.
  std::array<double, 2> rhythms;
  // In each of three bands, `directness` is 1 for motion along a line, and 1/3 for motion that is
  // equal in all directions.
  std::array<double, 3> directness;
  // `alignments` say how well the direction of motion in each of those bands agrees with the next.
  std::array<double, 2> alignments;
  // `unevenness` says how much the jerk varies from one third of a second to the next.
  double unevenness;
};

// Returns the features of a window every 2 s. The samples are joined across gaps up to
// `longest_gap` seconds, and no window spans a longer gap. A stretch between longer gaps has no row
// if it is shorter than a segment.
std::vector<WindowFeatures> window_features(Values time, Values linear, double dt,
                                            double longest_gap);

}  // namespace jostle

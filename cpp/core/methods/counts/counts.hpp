// ActiGraph's activity counts, after Neishabouri et al. 2022 (doi:10.1038/s41598-022-16003-x).
#pragma once

#include <array>
#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

struct CountEpoch {
  double start;   // s
  double tenths;  // of a second, that it sums
  std::array<double, 3> counts;
};

// Whether each piece between gaps keeps to `rate`, as far as times in milliseconds can show.
// A few times or steps may stray, but the clock may not drift.
bool keeps_rate(Values time, double rate, double longest_step);

// `rate` is one of ActiGraph's, 30, 40 ... 100 Hz or 32, 64, 128 or 256 Hz; or else 0, and the
// samples are resampled.
// Epochs of whole seconds count from the first sample, and those without a tenth are left out.
std::vector<CountEpoch> activity_counts(Values time, Values total, int rate, double dt,
                                        double longest_step, double epoch);

}  // namespace jostle

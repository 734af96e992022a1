// Counts steps as the cadence of each second in a bout of steady rhythm.
#pragma once

#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

struct StepParameters {
  // `step_span`, default 0.1 g. A second counts only if its magnitude has at least this range.
  double span;
  // `step_amplitude`, default 0.04 g. The magnitude must have this amplitude at the step frequency.
  double amplitude;
  // `step_regularity`, default 0.5 (no unit). A bout must reach this mean regularity; see Rhythm.
  double regularity;
  // `step_bout`, default 6 s. A shorter bout is not counted.
  double bout;
  // `step_pause`, default 5 s. In a pause of up to this length between two bouts, the cadence is
  // carried over.
  double pause;
};

struct SecondOnFoot {
  double middle;   // s, the middle of the second
  double cadence;  // steps per second
};

// Returns each second of walking or running. No bout spans a gap.
std::vector<SecondOnFoot> seconds_on_foot(Values time, Values total, double dt, double longest_step,
                                          const StepParameters& parameters);

}  // namespace jostle

// Calibrates an accelerometer, so that it reads 1 g when it is still.
#pragma once

#include <array>
#include <optional>

#include "core/base/notes.hpp"
#include "core/pipeline/pass.hpp"

namespace jostle {

struct StillRules {
  // `still_window`, default 10 s, and `still_sd`, default 0.013 g. A window is still if the
  // standard deviation of every axis is below `sd`.
  double window, sd;
};

// The calibrated acceleration is (total + offset) × gain. Every field is a double, so that a
// calibration is a row of its table.
struct Calibration {
  std::array<double, 3> offset{}, gain{1, 1, 1};  // The offset is in m/s².
  double per_axis = 0;                            // 1, or 0 if there is one gain and no offset
  double still_periods = 0;
  double error_before = undefined, error_after = undefined;  // g, the RMS distance from 1 g
};

// Fits a calibration to the still windows that lie outside idle sleep. It reads the source once, in
// constant memory. Throws Refusal if the sensor is never still near 1 g.
Calibration fit_calibration(const SharedSource& total, const std::vector<Span>& idle,
                            const StillRules& rules);

// Returns the calibration that the methods of a pass share. It returns nothing if there are no
// rules, or if no calibration can be found, which it flags. All methods must give the same rules.
std::optional<Calibration> calibration_of(Pass& pass, const std::optional<StillRules>& rules,
                                          Notes& notes);

// A Corrector applies a calibration, if there is one.
class Corrector {
 public:
  explicit Corrector(const std::optional<Calibration>& calibration) : calibration_(calibration) {}

  // Returns the calibrated vectors. The view is valid until the next call.
  Values operator()(Values vectors);

 private:
  std::optional<Calibration> calibration_;
  std::vector<double> calibrated_;
};

}  // namespace jostle

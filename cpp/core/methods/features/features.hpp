// Computes hourly motion features, after D. Kelly.
#pragma once

#include <array>

#include "core/methods/features/movement.hpp"

namespace jostle {

// A Motion holds the samples of one trip, and the facts about their timing.
struct Motion {
  Values time, total, up;
  Values gyro;              // rad/s; it may be empty, or NaN in some rows
  double dt, longest_step;  // s
  bool uneven;              // The sample rate changes, so the spectra need resampled values.
};

struct FeatureParameters {
  // `moving_window`, default 1 s. The mean absolute deviation of the magnitude is taken over it.
  double moving_window;
  // `moving_threshold`, default 0.35 m/s². A sample is moving if that deviation reaches it.
  double moving_threshold;
  // `moving_hold`, default 2 s. The samples still count as moving for this long afterwards.
  double moving_hold;
  // `peak_resolution`, default 0.1 Hz. The bins for f26 to f28 are at most this far apart.
  double peak_resolution;
};

// Element 0 is the recorded seconds, and element n is the feature fn, from f1 to f35. f1 needs a
// calendar and is left NaN.
using FeatureRow = std::array<double, 36>;

// Returns the features of each hour. `hours` holds the start and end of each hour in seconds, in
// order. `resolution` is in Hz; see FeatureParameters.
std::vector<FeatureRow> hourly_features(const Motion& motion, Values hours,
                                        const MovementParameters& movement, double resolution);

// Does the same, with all settings in one struct.
inline std::vector<FeatureRow> hourly_features(const Motion& motion, Values hours,
                                               const FeatureParameters& parameters) {
  const MovementParameters movement{.window = parameters.moving_window,
                                    .threshold = parameters.moving_threshold,
                                    .hold = parameters.moving_hold};
  return hourly_features(motion, hours, movement, parameters.peak_resolution);
}

}  // namespace jostle

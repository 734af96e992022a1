// Hourly motion features, after D. Kelly.
#pragma once

#include <array>

#include "core/methods/features/movement.hpp"

namespace jostle {

struct Motion {
  Values time, total, up;
  Values gyro;  // may be empty, or NaN in some rows
  double dt, longest_step;
  bool uneven;  // the rate changes, so spectra need the samples on even steps
};

struct FeatureParameters {
  // `moving_window`, default 1 s. The mean absolute deviation of the modulus is taken over it.
  double moving_window;
  // `moving_threshold`, default 0.35 m/s². A sample is moving if that deviation reaches it.
  double moving_threshold;
  // `moving_hold`, default 2 s. The samples still count as moving for this long afterwards.
  double moving_hold;
  // `peak_resolution`, default 0.1 Hz. The bins for f26 to f28 are at most this far apart.
  double peak_resolution;
};

// The recorded seconds, then f1 to f35 at their own numbers. f1 needs a calendar and is left NaN.
using FeatureRow = std::array<double, 36>;

// `hours` holds each hour's start and end on the time axis, in order.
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

// The up direction from an accelerometer and a gyroscope, by a Kalman filter and smoother.
#pragma once

#include "core/base/samples.hpp"

namespace jostle {

// The filter never takes an accelerometer sample for gravity. It relies on velocity instead: a tilt
// error leaks gravity into the horizontal, where it integrates to a speed that keeps growing, while
// shaking of any strength integrates to a bounded one.
struct TiltParameters {
  // `gyro_noise`, default 0.0005 rad/s/√Hz. With more, the filter follows the accelerometer sooner.
  double gyro_noise;
  // `gyro_scale_error`, default 0.001 √s. It adds gyroscope noise for each rad/s of turning.
  double scale_error;
  // `gyro_bias`, default 0.02 rad/s. It is the likely size of the gyroscope's offset at the start.
  double bias;
  // `gyro_bias_drift`, default 0.00005 rad/s/√s. With more, that offset may change faster.
  double bias_drift;
  // `velocity_noise`, default 0.2 m/s/√Hz. With more, a longer acceleration is not taken for tilt.
  double velocity_noise;
};

// For one piece without gaps. Fills unit vectors and quaternions whose heading is arbitrary.
void tilt(Values time, Values total, Values gyro, const TiltParameters& parameters, Output up,
          Output attitude);

}  // namespace jostle

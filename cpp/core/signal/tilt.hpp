// Estimates the up direction from an accelerometer and a gyroscope, by a Kalman filter and
// smoother.
#pragma once

#include "core/base/samples.hpp"

namespace jostle {

// The filter never assumes that an accelerometer sample is gravity. It relies on velocity instead.
// A tilt error adds part of gravity to the horizontal acceleration, which integrates to a speed
// that keeps growing. Shaking of any strength integrates to a bounded speed.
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

// Takes one piece without gaps. Writes a unit vector to `up` and a quaternion to `attitude` for
// each sample. The heading of the quaternions is arbitrary.
void tilt(Values time, Values total, Values gyro, const TiltParameters& parameters, Output up,
          Output attitude);

// Does the same, for a caller that needs no quaternions.
void tilt(Values time, Values total, Values gyro, const TiltParameters& parameters, Output up);

}  // namespace jostle

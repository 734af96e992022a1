// Computes linear acceleration from device motion, after M. Goñi.
#pragma once

#include "core/signal/sections.hpp"

namespace jostle {

enum class Frame { device, world };

struct LinearParameters {
  // `lowpass`, default 20 Hz, of order `lowpass_order`. It removes noise. If empty, it is skipped.
  Sections lowpass;
  // `highpass`, default 0.3 Hz, of order `highpass_order`. It removes what is left of gravity.
  Sections highpass;
  // `frame`, by default the device's. In the world's frame, z of the result is vertical.
  Frame frame;
};

// Takes one piece without gaps. It low-pass filters the inputs, and then subtracts the rotated
// gravity (device frame) or rotates `accel` (world frame). Last it applies the high-pass filter.
// The result has the unit of `accel`. An empty `lowpass` is skipped, and with an empty `attitude`
// only the filters are applied.
void linear_acceleration(Values accel, Values gravity, Values attitude, Sections lowpass,
                         Sections highpass, Frame frame, Output out);

// Does the same, with the parameters in one struct.
inline void linear_acceleration(Values accel, Values gravity, Values attitude,
                                const LinearParameters& parameters, Output out) {
  linear_acceleration(accel, gravity, attitude, parameters.lowpass, parameters.highpass,
                      parameters.frame, out);
}

}  // namespace jostle

// This is the method `linear` of a batch. Its one table has the time, x, y and z of each sample.
#pragma once

#include "core/methods/linear/linear_acceleration.hpp"
#include "core/pipeline/method.hpp"

namespace jostle {

struct LinearFilters {
  // `lowpass`, default 20 Hz, and `lowpass_order`, default 4. Without a cut-off it is skipped.
  std::optional<double> lowpass = 20;
  int lowpass_order = 4;
  // `highpass`, default 0.3 Hz, and `highpass_order`, default 3.
  double highpass = 0.3;
  int highpass_order = 3;
  // `frame`, by default the device's.
  Frame frame = Frame::device;
};

// `gravity` and `attitude` have a row for each row of `accel`, or else both are empty.
struct DeviceMotion {
  Stream accel;
  SharedValues gravity, attitude;
};

// Returns the filtered acceleration at the times of `accel`, whose timing is `steps`. Each piece
// between gaps is filtered by itself, on even time steps if the rate changes. Throws Refusal if the
// rate is too low or the samples are too few for the filters.
SharedValues filtered_motion(const DeviceMotion& motion, const Timing& steps,
                             const ClockRules& clock, const LinearFilters& filters);

class LinearMethod : public HoldingMethod {
 public:
  explicit LinearMethod(const LinearFilters& filters) : filters_(filters) {}

  size_t table_count() const override { return 1; }
  void run(Signals& signals, Report& report) const override;

 private:
  LinearFilters filters_;
};

}  // namespace jostle

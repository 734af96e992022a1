// One segment of acceleration, as the numbers that are averaged over a window.
#pragma once

#include <array>
#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

struct SegmentSummary {
  static constexpr size_t length = 120;  // samples at 30 Hz
  static constexpr size_t lags = 23;     // from 0.66 to 1.54 s
  // Any less is taken for a sensor's own noise, which differs from phone to phone.
  static constexpr double least_power = 1e-5;  // m²/s⁴

  std::array<double, 8> powers;
  std::array<std::array<double, lags>, 2> autocorrelations;
  std::array<std::array<double, 9>, 3> covariances;  // each with a trace of 1
  double unevenness;
};

// Only 36 bins are wanted, so a product with a table is quicker than a transform.
class SegmentSummariser {
 public:
  SegmentSummariser();

  SegmentSummary operator()(const double* vectors) const;

 private:
  std::vector<double> waves_;    // (length, 2 × bins), under a Hann window and blind to the mean
  std::vector<double> cosines_;  // (bins, lags), over the window's own autocorrelation
};

}  // namespace jostle

// Summarises one segment of acceleration by the numbers that are then averaged over a window.
#pragma once

#include <array>
#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

struct SegmentSummary {
  static constexpr size_t length = 120;  // samples at 30 Hz
  static constexpr size_t lags = 23;     // from 0.66 to 1.54 s
  // Less power than this is treated as sensor noise, which differs from phone to phone.
  static constexpr double least_power = 1e-5;  // m²/s⁴

  std::array<double, 8> powers;                              // m²/s⁴, in bands from 0.25 to 9 Hz
  std::array<std::array<double, lags>, 2> autocorrelations;  // of a low and a high band
  // of the axes in three bands, with a trace of 1
  std::array<std::array<double, 9>, 3> covariances;
  double unevenness;  // see WindowFeatures
};

// Only 36 bins are needed, so a matrix product is faster than an FFT.
class SegmentSummariser {
 public:
  SegmentSummariser();

  // Summarises SegmentSummary::length vectors in m/s².
  SegmentSummary operator()(const double* vectors) const;

 private:
  // This DFT matrix, of shape (length, 2 × bins), includes a Hann window and removes the mean.
  std::vector<double> waves_;
  // These cosines, of shape (bins, lags), are divided by the autocorrelation of the Hann window.
  std::vector<double> cosines_;
};

}  // namespace jostle

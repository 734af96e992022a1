// Finds the strongest frequencies of a signal that is given in separate periods of any length, by
// Welch's method.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "core/base/shared_values.hpp"
#include "core/fft/fftw.hpp"

namespace jostle {

class SpectralPeaks {
 public:
  // The bins of the spectrum are at most `resolution` Hz apart.
  SpectralPeaks(double dt, double resolution);

  // Adds the spectrum of consecutive samples that are `dt` seconds apart.
  void add(Values period);

  // Returns the three strongest frequencies in Hz, strongest first, with NaN if there are fewer
  // peaks. It then clears the spectrum.
  std::array<double, 3> take();

 private:
  struct Plan;

  void transform();

  double dt_;
  size_t length_;
  // Two segments share a transform, as its real and imaginary parts. `power_` has all its bins.
  Buffer segments_, power_, taper_;
  size_t waiting_ = 0, tapered_ = 0;  // the segments in `segments_`, and the size of the taper
  std::shared_ptr<const Plan> plan_;
};

}  // namespace jostle

// Finds the strongest frequencies of a signal that is given in separate periods of any length, by
// Welch's method.
#pragma once

#include <array>
#include <vector>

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
  double dt_;
  size_t length_;
  std::vector<double> segment_, power_, taper_;
  fftw::Plan plan_;
};

}  // namespace jostle

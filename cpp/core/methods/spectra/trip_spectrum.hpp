// Computes one trip's spectrum, smooths it, and interpolates it at frequencies that all trips
// share.
#pragma once

#include "core/fft/spectrum.hpp"
#include "core/methods/spectra/fine_spectrum.hpp"

namespace jostle {

struct SpectrumRequest {
  // `window`, default 100 bins. The spectrum is smoothed by the means of blocks of this size.
  size_t window = 100;
  // The frequencies in Hz at which the smoothed spectrum is returned.
  Values frequency;
  // `band_edges` in Hz, by default 0.316 and 5.62. They lie between the bands: the first band
  // starts at 0 Hz and the last ends at the Nyquist frequency.
  Values edges;
  FineGrid fine;
  PeakRules peaks;
  // `precision`, by default double. The transform is faster in single precision.
  Precision precision = Precision::full;
};

struct TripSpectrum {
  std::vector<double> power;         // S at each frequency; NaN above the Nyquist frequency
  std::vector<double> band_squares;  // the mean square in each band; NaN for one without bins
  std::vector<double> fine_density;  // (m/s²)²/Hz at each centre of the fine grid
  std::vector<FinePeak> peaks;
  double above_grid;  // the fraction of the mean square above the highest requested frequency
};

// Returns the spectrum of vectors in m/s² that are `dt` seconds apart. S is defined at `Bins`. If
// `rms`, the RMS of the vectors' magnitudes, is given, the bins above all requested frequencies are
// not computed.
TripSpectrum trip_spectrum(Values vectors, double dt, const SpectrumRequest& request,
                           double rms = undefined);

// Does the same, but writes only `power` and `band_squares`.
void trip_spectrum(Values vectors, double dt, size_t window, Values frequency, Values edges,
                   Output power, Output band_squares);

}  // namespace jostle

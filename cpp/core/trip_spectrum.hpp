// One trip's spectrum, smoothed and put on common frequencies.
#pragma once

#include "core/samples.hpp"

namespace jostle {

// `power` gets S at each of `frequency`, and NaN above the Nyquist frequency. `band_squares` gets
// the mean square of the acceleration in each band between `edges`, the first from 0 Hz and the
// last to the Nyquist frequency; NaN for a band without bins.
void trip_spectrum(Values vectors, double dt, size_t window, Values frequency, Values edges,
                   Output power, Output band_squares);

// How many times a bin of a one-sided spectrum counts: 0 Hz and Nyquist have no twin.
constexpr double bin_weight(size_t bin, size_t samples) {
  return bin == 0 || 2 * bin == samples ? 1 : 2;
}

}  // namespace jostle

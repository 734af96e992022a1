// Computes the power spectrum of three axes at their exact length, whatever its prime factors are.
#pragma once

#include <array>
#include <complex>

#include "core/base/samples.hpp"

namespace jostle {

// Returns the number of bins in a one-sided spectrum.
constexpr size_t bin_count(size_t samples) { return samples / 2 + 1; }

// Returns how many times a bin of a one-sided spectrum counts. The bins at 0 Hz and at the Nyquist
// frequency have no mirror bin, so they count once.
constexpr double bin_weight(size_t bin, size_t samples) {
  return bin == 0 || 2 * bin == samples ? 1 : 2;
}

// Writes power[k] = scale (|X[k]|² + |Y[k]|² + |Z[k]|²) for each bin of n >= 1 vectors. `power`
// needs one spare element after the bins, which is overwritten.
void power_spectrum(Values vectors, double scale, Output power);

// `full` is double precision. With `single`, the transform runs on floats, and needs
// fftw::load_single.
enum class Precision { full, single };

// Does the same for the first `wanted` bins. The other elements of `power` may be left unchanged.
void power_spectrum(Values vectors, double scale, Output power, size_t wanted, Precision precision);

// Writes the complex bins X[k] of the first axis alone, with sample n / 2 at time 0. `bins` needs
// one spare element at its end.
void centred_spectrum(Values vectors, std::span<std::complex<double>> bins);

// Takes three series of equal length. It writes the complex bins of the first, as
// `centred_spectrum` does, and |Y[k]|² + |Z[k]|² of the other two. Both outputs need one spare
// element at their end.
void mixed_spectrum(const std::array<Values, 3>& series, std::span<std::complex<double>> bins,
                    Output power);

}  // namespace jostle

// The power spectrum of three axes at their exact length, whatever its prime factors.
#pragma once

#include "core/samples.hpp"

namespace jostle {

constexpr size_t bin_count(size_t samples) { return samples / 2 + 1; }

// power[k] = scale (|X[k]|² + |Y[k]|² + |Z[k]|²) for each bin of n >= 1 vectors.
// `power` needs one spare element after the bins, which is overwritten.
void power_spectrum(Values vectors, double scale, Output power);

}  // namespace jostle

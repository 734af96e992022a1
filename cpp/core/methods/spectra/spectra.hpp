// Computes the spectra and the g-force of a trip, after Z. Subin.
#pragma once

#include "core/methods/spectra/trip_spectrum.hpp"
#include "core/signal/smoothing.hpp"
#include "core/stages/even_steps.hpp"

namespace jostle {

struct SpectraParameters {
  SpectrumRequest request;
  // `g`, default 9.8 m/s². It converts acceleration to g-force.
  double g = 9.8;
  // True if `scaling` is "density". By default the result is S, which grows with the duration.
  bool density = false;
  // A trip whose peak is below this many g is refused. A dead sensor less its gravity leaves only
  // such rounding errors.
  double faintest = 1e-12;
};

struct Spectra {
  size_t samples;                    // the number that were transformed
  double dt;                         // s
  LengthSummary g_force;             // g
  double density_factor;             // It turns S into the density in g²/Hz.
  std::vector<double> power;         // S or the density, at each requested frequency
  std::vector<double> band_rms;      // g
  std::vector<double> fine_density;  // g²/Hz
  std::vector<FinePeak> peaks;
  double above_grid;               // as in TripSpectrum
  SharedValues trace_time, trace;  // the smoothed g-force, in s and g
};

// `kept` is the acceleration without gravity after clipping, and `steps` is its timing. It is
// resampled if its rate changes. Throws Refusal if the sensor was dead.
// With `is_even`, the caller knows that the rate does not change.
Spectra spectra_of(const Stream& kept, const Timing& steps, const ClockRules& clock,
                   const SpectraParameters& parameters, bool is_even = false);

}  // namespace jostle

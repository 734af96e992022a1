#include "core/methods/spectra/spectra.hpp"

#include <cmath>
#include <stdexcept>

#include "core/base/notes.hpp"

namespace jostle {

Spectra spectra_of(const Stream& kept, const Timing& steps, const ClockRules& clock,
                   const SpectraParameters& parameters, bool is_even) {
  if (!(steps.dt > 0)) throw std::invalid_argument("a spectrum needs two increasing times");
  const Stream even = is_even ? kept : resample_evenly(kept, steps, clock);
  const size_t window = parameters.request.window, blocks = block_count(even.size(), window);
  const double g = parameters.g;

  const Buffer trace_time(blocks), trace(blocks);
  smooth(even.time, window, trace_time);
  LengthSummary force = smooth_lengths(even.values, 1 / g, window, trace);
  if (!even.values.is(kept.values)) {  // The peak must be a measured value.
    const Buffer unused(block_count(kept.size(), window));
    force.peak = smooth_lengths(kept.values, 1 / g, window, unused).peak;
  }
  if (force.peak < parameters.faintest) throw Refusal("DEAD_SENSOR");

  TripSpectrum found = trip_spectrum(even.values, steps.dt, parameters.request, force.rms * g);
  const double factor = 2 / (g * g * static_cast<double>(even.size()) * steps.dt);
  if (parameters.density) {
    for (double& power : found.power) power *= factor;
  }
  for (double& square : found.band_squares) square = std::sqrt(square) / g;
  for (double& density : found.fine_density) density /= g * g;
  return {.samples = even.size(),
          .dt = steps.dt,
          .g_force = force,
          .density_factor = factor,
          .power = std::move(found.power),
          .band_rms = std::move(found.band_squares),
          .fine_density = std::move(found.fine_density),
          .peaks = std::move(found.peaks),
          .above_grid = found.above_grid,
          .trace_time = trace_time.shared(),
          .trace = trace.shared()};
}

}  // namespace jostle

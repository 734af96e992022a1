#include "core/methods/spectra/spectra_kernel.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/statistics.hpp"
#include "core/methods/spectra/band_power.hpp"
#include "core/signal/smoothing.hpp"

namespace jostle {
namespace {

// In doubt this returns true, because the general step in Python then decides.
bool may_be_stuck_or_hold_gravity(Values linear, double dt, double mean_length) {
  const Values middle = linear.subspan(linear.size() / 6 * 3, 3);
  if (std::ranges::equal(linear.first(3), middle)) return true;
  const auto two_seconds = static_cast<size_t>(std::clamp(2 / dt, 1.0, 2000.0));
  return mean_length > 0.49 * standard_gravity &&
         steady_lengths(linear, two_seconds, 100)[2] > 0.5 * standard_gravity;
}

// Keeps the `count` peaks with the largest RMS, in their original order.
void keep_largest(std::vector<FinePeak>& peaks, size_t count) {
  while (peaks.size() > count) {
    peaks.erase(std::ranges::min_element(peaks.rbegin(), peaks.rend(), {}, &FinePeak::rms).base() -
                1);
  }
}

}  // namespace

void SpectraKernel::add_bands(const TripSpectrum& found, TripRows& rows) const {
  const Values edges = request_.edges;
  std::vector<BandPower> bands;
  for (size_t i = 0; i <= edges.size(); ++i) {
    rows.add({std::sqrt(found.band_squares[i]) / rules_.g});
    const double high = i < edges.size() ? edges[i] : std::numeric_limits<double>::infinity();
    bands.push_back(integrated_power(request_.frequency, found.power, i ? edges[i - 1] : 0, high));
  }
  for (const auto part : {&BandPower::power, &BandPower::low, &BandPower::high}) {
    for (const BandPower& band : bands) rows.add({band.*part});
  }
}

bool SpectraKernel::run(Values time, Values linear, const StreamRules& stream,
                        TripRows& rows) const {
  const Range kept = clip(time, rules_.clip);
  if (kept.size() < std::max<size_t>(rules_.min_samples, 2)) return false;
  time = kept.of(time);
  linear = kept.of(linear, 3);
  const Timing steps = timing(time, stream.gap, stream.gap_steps);
  if (!rules_.median_step && !is_steady(time, steps, stream)) return false;
  const double dt = rules_.median_step ? median_step(time) : steps.dt, g = rules_.g;

  const size_t blocks = block_count(kept.size(), request_.window);
  std::vector<double> trace_time(blocks), trace(blocks);
  smooth(time, request_.window, trace_time);
  const LengthSummary force = smooth_lengths(linear, 1 / g, request_.window, trace);
  if (force.peak < rules_.faintest || may_be_stuck_or_hold_gravity(linear, dt, force.mean * g))
    return false;

  TripSpectrum found = trip_spectrum(linear, dt, request_, force.rms * g);
  const auto samples = static_cast<double>(kept.size());
  const double factor = 2 / (g * g * samples * dt);
  if (rules_.density) std::ranges::for_each(found.power, [=](double& power) { power *= factor; });
  for (double& density : found.fine_density) density /= g * g;
  keep_largest(found.peaks, rules_.peak_count);

  rows.add({samples, dt, force.mean, force.rms, force.peak, factor});
  add_bands(found, rows);
  rows.add({found.above_grid});
  rows.end_table(1);
  rows.add(found.power);
  rows.add(found.fine_density);
  rows.end_table(1);
  const size_t first = rows.values.size();
  rows.values.resize(first + 2 * blocks);
  for (size_t i = 0; i < blocks; ++i) {
    rows.values[first + 2 * i] = trace_time[i];
    rows.values[first + 2 * i + 1] = trace[i];
  }
  rows.end_table(blocks);
  for (const FinePeak& peak : found.peaks) rows.add({peak.frequency, peak.rms, peak.prominence});
  rows.end_table(found.peaks.size());
  return true;
}

}  // namespace jostle

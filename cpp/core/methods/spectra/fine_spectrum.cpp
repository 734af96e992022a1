#include "core/methods/spectra/fine_spectrum.hpp"

#include "core/base/reduce.hpp"
#include "core/base/statistics.hpp"

namespace jostle {
namespace {

// Widened windows that all hold the same tone differ only by rounding. Within this relative
// difference they count as equal, and the first is the peak.
constexpr double tie = 1e-6;
// A smaller fraction of the mean square may be rounding error.
constexpr double faintest_peak = 1e-12;

bool is_local_maximum(Values density, size_t at, size_t neighbours) {
  if (at == 0 || at + 1 == density.size() || std::isnan(density[at - 1] + density[at + 1]))
    return false;
  const double value = density[at];
  for (size_t step = 1; step <= std::min(neighbours, density.size()); ++step) {
    if (at >= step && density[at - step] >= value * (1 - tie)) return false;
    if (at + step < density.size() && density[at + step] > value * (1 + tie)) return false;
  }
  return value > 0;
}

// Returns the density divided by the median of the nearby values that are not NaN, or 0 if that
// ratio is certainly below `least`.
double prominence(Values density, size_t at, size_t reach, double least) {
  const size_t first = at - std::min(at, reach);
  const Values near =
      density.subspan(first, at - first + std::min(reach, density.size() - at - 1) + 1);
  size_t known = 0, low = 0;
  for (const double value : near) {
    known += !std::isnan(value);
    low += least * value < density[at];
  }
  if (2 * low < known) return 0;
  std::vector<double> values;
  std::ranges::copy_if(near, std::back_inserter(values), [](double x) { return !std::isnan(x); });
  return density[at] / quantile(values, 0.5);
}

FinePeak measured(const Bins& bins, const FineGrid& grid, double centre) {
  const double middle = centre * bins.duration;
  const double reach =
      std::max(middle * (std::exp2(2 / grid.steps) - 1), grid.least_bins / 2) + edge_slack;
  const double last = std::min(middle + reach, static_cast<double>(bins.power.size() - 1));
  double sum = 0, moment = 0;
  for (double bin = std::max(1.0, std::ceil(middle - reach)); bin <= last; ++bin) {
    const double power = bins.power[static_cast<size_t>(bin)];
    sum += power;
    moment += bin * power;
  }
  return {moment / sum / bins.duration, std::sqrt(2 * sum) / bins.duration, 0};
}

}  // namespace

double highest_fine_frequency(const FineGrid& grid, double duration) {
  if (grid.centres.empty()) return 0;
  return grid.centres.back() * std::exp2(2 / grid.steps) + (grid.least_bins / 2 + 1) / duration;
}

void fine_density(const Bins& bins, const FineGrid& grid, Output density) {
  const double ratio = std::exp2(1 / grid.steps), nyquist = static_cast<double>(bins.samples) / 2;
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    for (size_t i = 0; i < density.size(); ++i) {
      // From here on, frequencies are in bins.
      const double centre = grid.centres[i] * bins.duration;
      double low = centre / ratio, high = centre * ratio;
      if (high - low < grid.least_bins) {
        low = (low + high - grid.least_bins) / 2;
        high = low + grid.least_bins;
      }
      // At a sample rate of 32 or 64 Hz a window ends exactly on the Nyquist frequency, and a
      // rounding error must not exclude it.
      if (high <= nyquist * (1 + 1e-9)) high = std::min(high, nyquist);
      if (!(low >= 0.5 && high <= nyquist)) {
        density[i] = undefined;
        continue;
      }
      const auto first = static_cast<size_t>(low + 0.5),
                 last = std::min(static_cast<size_t>(high + 0.5), bins.power.size() - 1);
      double area = bins.power[first] * (high - low);
      if (first < last) {
        area = bins.power[first] * (static_cast<double>(first) + 0.5 - low) +
               simd::total<W>(Range{first + 1, last}.of(bins.power)) +
               bins.power[last] * (high + 0.5 - static_cast<double>(last));
      }
      density[i] = 2 * area / (bins.duration * (high - low));
    }
  });
}

std::vector<FinePeak> fine_peaks(const Bins& bins, const FineGrid& grid, Values density,
                                 const PeakRules& rules, double mean_square) {
  std::vector<FinePeak> peaks;
  for (size_t i = 0; i < density.size(); ++i) {
    if (!is_local_maximum(density, i, rules.neighbours)) continue;
    const double ratio = prominence(density, i, rules.background, rules.prominence);
    if (!(ratio > rules.prominence)) continue;
    FinePeak peak = measured(bins, grid, grid.centres[i]);
    peak.prominence = ratio;
    if (!(peak.rms * peak.rms > faintest_peak * mean_square)) continue;
    // Widened windows form a plateau. Both of its ends can be local maxima, and then they find the
    // same tone.
    if (peaks.empty() || (peak.frequency - peaks.back().frequency) * bins.duration > 1) {
      peaks.push_back(peak);
    } else if (peak.rms > peaks.back().rms * (1 + tie)) {
      peaks.back() = peak;
    }
  }
  return peaks;
}

}  // namespace jostle

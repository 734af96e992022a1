#include "core/methods/spectra/trip_spectrum.hpp"

#include <vector>

#include "core/base/reduce.hpp"
#include "core/base/scratch.hpp"
#include "core/base/statistics.hpp"
#include "core/fft/spectrum.hpp"
#include "core/signal/smoothing.hpp"

namespace jostle {
namespace {

// A smaller fraction of the total power would be lost in the rounding error of the rest.
constexpr double least_share = 1e-3, least_single_share = 1e-2;

// Interpolates linearly between the centres of the blocks, and is constant outside them. `means`
// need not reach the last block.
std::vector<double> interpolated(Values means, size_t window, size_t bins, Values frequency,
                                 double duration, double nyquist) {
  const auto centre = [&](size_t index) {
    const Range range = block(index, window, bins);
    return static_cast<double>(range.first + range.last - 1) / 2;
  };
  const size_t last = means.size() - 1;
  const double first_centre = centre(0), last_centre = centre(last);
  const double last_but_one = centre(last > 0 ? last - 1 : 0);
  const double per_bin = 1 / static_cast<double>(window);
  std::vector<double> power(frequency.size());
  for (size_t i = 0; i < power.size(); ++i) {
    const double bin = frequency[i] * duration;
    if (!(frequency[i] <= nyquist)) {
      power[i] = undefined;
    } else if (!(bin > first_centre && bin < last_centre)) {
      power[i] = bin > first_centre ? means[last] : means[0];
    } else {
      const double place = (bin - first_centre) * per_bin;
      const size_t below =
          std::min(static_cast<size_t>(static_cast<std::int64_t>(place)), last - 1);
      const double share = below + 1 < last
                               ? place - static_cast<double>(static_cast<std::int64_t>(below))
                               : (bin - last_but_one) / (last_centre - last_but_one);
      power[i] = means[below] + share * (means[below + 1] - means[below]);
    }
  }
  return power;
}

double two_sided_sum(Values bins, Range band, size_t samples) {
  double sum =
      2 * simd::dispatch([&]<int W>() JOSTLE_INLINE { return simd::total<W>(band.of(bins)); });
  sum -= (2 - bin_weight(band.first, samples)) * bins[band.first];
  if (band.size() > 1) sum -= (2 - bin_weight(band.last - 1, samples)) * bins[band.last - 1];
  return sum;
}

// Returns the first bin at or above a frequency, which is given in bins.
size_t first_bin_from(double frequency, size_t bins) {
  return static_cast<size_t>(std::clamp(std::ceil(frequency), 0.0, static_cast<double>(bins)));
}

// Returns how many bins the request reads, rounded up to whole smoothing blocks.
size_t wanted_bins(const SpectrumRequest& request, double top, double duration, size_t bins) {
  const double edge = request.edges.empty() ? 0 : request.edges.back();
  const double highest =
      std::max({top * duration + 1.5 * static_cast<double>(request.window),
                highest_fine_frequency(request.fine, duration) * duration, edge * duration});
  const size_t wanted = first_bin_from(highest + 1, bins);
  return block(block_count(wanted, request.window) - 1, request.window, bins).last;
}

}  // namespace

TripSpectrum trip_spectrum(Values vectors, double dt, const SpectrumRequest& request, double rms) {
  const size_t samples = vectors.size() / 3, window = request.window, all = bin_count(samples);
  const double duration = static_cast<double>(samples) * dt;
  const double top = peak(request.frequency);
  const size_t wanted = std::isnan(rms) ? all : wanted_bins(request, top, duration, all);
  const Scratch scratch(all + 1);
  power_spectrum(vectors, dt * dt, scratch.values(), wanted, request.precision);
  const Values bins = scratch.values().first(wanted);
  const auto mean_square = [&](Range band) {
    return band.size() ? two_sided_sum(bins, band, samples) / (duration * duration) : 0;
  };

  TripSpectrum found;
  Range band;
  double total = 0;
  for (size_t i = 0; i <= request.edges.size(); ++i) {
    band = {band.last, wanted};
    if (i < request.edges.size())
      band.last = std::max(band.first, first_bin_from(request.edges[i] * duration, wanted));
    const double square = mean_square(band);
    found.band_squares.push_back(band.size() ? square : undefined);
    total += square;
  }
  // By Parseval's theorem, the skipped bins hold the rest of the mean square. The rounding error of
  // this difference is as large as that of the total.
  const double skipped = wanted < all ? std::max(0.0, rms * rms - total) : 0;
  found.band_squares.back() += skipped;
  total += skipped;
  const size_t above = first_bin_from(std::floor(top * duration) + 1, wanted);
  if (request.precision == Precision::single) {
    // In single precision the rounding error scales with the total power. It would be visible if
    // little of that power lies at the requested frequencies.
    const double lowest = request.fine.centres.empty() ? 0 : request.fine.centres[0] * duration;
    const size_t first = first_bin_from(std::max(lowest, 1.0), above);
    if (!(mean_square({first, above}) > least_single_share * total)) {
      SpectrumRequest exact = request;
      exact.precision = Precision::full;
      return trip_spectrum(vectors, dt, exact, rms);
    }
  }
  const double least = request.precision == Precision::single ? least_single_share : least_share;
  if (wanted < all && !(found.band_squares.back() > least * total))
    return trip_spectrum(vectors, dt, request);
  found.above_grid = (mean_square({above, wanted}) + skipped) / total;

  std::vector<double> means(block_count(wanted, window));
  smooth(bins, window, means);
  found.power = interpolated(means, window, all, request.frequency, duration, 0.5 / dt);
  const Bins known{bins, samples, duration};
  found.fine_density.resize(request.fine.centres.size());
  fine_density(known, request.fine, found.fine_density);
  found.peaks = fine_peaks(known, request.fine, found.fine_density, request.peaks, total);
  return found;
}

void trip_spectrum(Values vectors, double dt, size_t window, Values frequency, Values edges,
                   Output power, Output band_squares) {
  const TripSpectrum found = trip_spectrum(vectors, dt, {window, frequency, edges, {}, {}});
  std::ranges::copy(found.power, power.begin());
  for (size_t i = 0; i < band_squares.size(); ++i)
    band_squares[i] = i < found.band_squares.size() ? found.band_squares[i] : undefined;
}

}  // namespace jostle

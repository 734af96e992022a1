#include "core/methods/features/spectral_peaks.hpp"

#include <bit>
#include <numbers>

#include "core/base/reduce.hpp"
#include "core/signal/smoothing.hpp"

namespace jostle {
namespace {

constexpr double longest_segment = 1 << 22;
// A peak below this fraction of the strongest bin's power is rounding error.
constexpr double faintest_peak = 1e-10;

size_t segment_length(double dt, double resolution) {
  const double needed = std::ceil(1 / (dt * resolution) - edge_slack);
  return std::bit_ceil(static_cast<size_t>(needed > 8 ? std::min(needed, longest_segment) : 8));
}

}  // namespace

SpectralPeaks::SpectralPeaks(double dt, double resolution)
    : dt_(dt),
      length_(segment_length(dt, resolution)),
      segment_(2 * length_),
      power_(length_ / 2 + 1),
      plan_(length_, 1, length_, segment_.data()) {}

void SpectralPeaks::add(Values period) {
  const size_t size = std::min(length_, period.size()), spare = period.size() - size;
  if (taper_.size() != size) {
    taper_.resize(size);
    for (size_t i = 0; i < size; ++i) {
      taper_[i] = std::pow(
          std::sin(std::numbers::pi * (static_cast<double>(i) + 0.5) / static_cast<double>(size)),
          2);
    }
  }
  // The segments overlap by half or more, and reach both ends. Each period is weighted by its
  // duration.
  const size_t hops = block_count(spare, length_ / 2);
  const double weight = static_cast<double>(period.size()) / static_cast<double>((hops + 1) * size);
  for (size_t hop = 0; hop <= hops; ++hop) {
    const Values values = period.subspan(hop ? spare * hop / hops : 0, size);
    const double mean = simd::mean<2>(values);
    std::ranges::fill(segment_, 0);
    for (size_t i = 0; i < size; ++i) segment_[2 * i] = (values[i] - mean) * taper_[i];
    plan_.run(segment_.data());
    for (size_t k = 0; k < power_.size(); ++k) {
      power_[k] +=
          weight * (segment_[2 * k] * segment_[2 * k] + segment_[2 * k + 1] * segment_[2 * k + 1]);
    }
  }
}

std::array<double, 3> SpectralPeaks::take() {
  const double floor = faintest_peak * std::max(1.0, std::ranges::max(power_));
  std::vector<size_t> peaks;
  for (size_t k = 1; k + 1 < power_.size(); ++k) {
    if (power_[k] > floor && power_[k] > power_[k - 1] && power_[k] >= power_[k + 1])
      peaks.push_back(k);
  }
  // A tone between two bins is lower in both, so a parabola through the logarithms of three bins
  // gives the frequency and the height of each peak.
  std::vector<std::pair<double, double>> ranked;
  for (const size_t k : peaks) {
    const auto level = [&](size_t bin) {
      return std::log(std::max(power_[bin], 1e-3 * power_[k]));
    };
    const double left = level(k - 1), centre = level(k), right = level(k + 1);
    const double curvature = left - 2 * centre + right;
    const double shift = curvature < 0 ? (left - right) / (2 * curvature) : 0;
    ranked.emplace_back(centre - (left - right) * shift / 4,
                        (static_cast<double>(k) + shift) / (static_cast<double>(length_) * dt_));
  }
  std::ranges::sort(ranked, std::greater{});
  std::array<double, 3> strongest{undefined, undefined, undefined};
  for (size_t i = 0; i < std::min(ranked.size(), strongest.size()); ++i)
    strongest[i] = ranked[i].second;
  std::ranges::fill(power_, 0);
  return strongest;
}

}  // namespace jostle

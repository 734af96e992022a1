#include "core/methods/features/spectral_peaks.hpp"

#include <bit>
#include <numbers>

#include "core/base/per_length.hpp"
#include "core/base/reduce.hpp"
#include "core/base/supervisor.hpp"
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

// Writes sin²(pi (i + 1/2) / size). Each period may need another size, so most of the sines come
// from the formula for a sum of angles.
void write_taper(Output taper) {
  constexpr size_t run = 32;
  const double step = std::numbers::pi / static_cast<double>(taper.size());
  const size_t half = (taper.size() + 1) / 2;
  std::array<double, run> sines, cosines;
  for (size_t j = 0; j < std::min(run, half); ++j) {
    sines[j] = std::sin(step * (static_cast<double>(j) + 0.5));
    cosines[j] = std::cos(step * (static_cast<double>(j) + 0.5));
  }
  for (size_t first = 0; first < half; first += run) {
    const double angle = step * static_cast<double>(first);
    const double sine = std::sin(angle), cosine = std::cos(angle);
    for (size_t j = 0; j < std::min(run, half - first); ++j) {
      const double value = sine * cosines[j] + cosine * sines[j];
      taper[first + j] = taper[taper.size() - 1 - first - j] = value * value;
    }
  }
}

}  // namespace

struct SpectralPeaks::Plan : fftw::Plan {
  explicit Plan(size_t length) : fftw::Plan(length, 1, length, Buffer(2 * length).data()) {}
};

SpectralPeaks::SpectralPeaks(double dt, double resolution)
    : dt_(dt),
      length_(segment_length(dt, resolution)),
      segments_(2 * length_),
      power_(length_),
      taper_(length_),
      plan_(per_length<Plan>(length_)) {
  std::ranges::fill(power_, 0);
}

void SpectralPeaks::add(Values period) {
  const size_t size = std::min(length_, period.size()), spare = period.size() - size;
  if (size == 0) return;
  if (std::exchange(tapered_, size) != size) write_taper(taper_.first(size));
  // The segments overlap by half or more, and reach both ends. Each period is weighted by its
  // duration.
  const size_t hops = block_count(spare, length_ / 2);
  const double gain =
      std::sqrt(static_cast<double>(period.size()) / static_cast<double>((hops + 1) * size));
  for (size_t hop = 0; hop <= hops; ++hop) {
    const Values values = period.subspan(hop ? spare * hop / hops : 0, size);
    if (waiting_ == 0) std::ranges::fill(segments_, 0);
    simd::dispatch([&]<int W>() JOSTLE_INLINE {
      const double mean = simd::mean<W>(values), *taper = taper_.data();
      const double real = waiting_ ? 0 : gain, imaginary = gain - real;
      double* __restrict to = segments_.data();
      for (size_t i = 0; i < values.size(); ++i) {
        const double value = (values[i] - mean) * taper[i];
        to[2 * i] += value * real;
        to[2 * i + 1] += value * imaginary;
      }
    });
    if (++waiting_ == 2) transform();
  }
}

void SpectralPeaks::transform() {
  waiting_ = 0;
  plan_->run(segments_.data());
  simd::dispatch([bins = segments_.data(), power = Output(power_)]<int W>() JOSTLE_INLINE {
    for (size_t k = 0; k < power.size(); ++k)
      power[k] += bins[2 * k] * bins[2 * k] + bins[2 * k + 1] * bins[2 * k + 1];
  });
  checkpoint();
}

std::array<double, 3> SpectralPeaks::take() {
  if (waiting_) transform();
  // If Z is the transform of a + i b, then |A[k]|² + |B[k]|² is the mean of |Z[k]|² and |Z[-k]|².
  const Output power = power_.first(length_ / 2 + 1);
  for (size_t k = 1; k < length_ / 2; ++k) power[k] = (power[k] + power_[length_ - k]) / 2;
  const double floor = faintest_peak * std::max(1.0, std::ranges::max(power));
  std::vector<size_t> peaks;
  for (size_t k = 1; k + 1 < power.size(); ++k) {
    if (power[k] > floor && power[k] > power[k - 1] && power[k] >= power[k + 1]) peaks.push_back(k);
  }
  // A tone between two bins is lower in both, so a parabola through the logarithms of three bins
  // gives the frequency and the height of each peak.
  std::vector<std::pair<double, double>> ranked;
  for (const size_t k : peaks) {
    const auto level = [&](size_t bin) { return std::log(std::max(power[bin], 1e-3 * power[k])); };
    const double left = level(k - 1), centre = level(k), right = level(k + 1);
    const double curvature = left - 2 * centre + right;
    const double shift = curvature < 0 ? (left - right) / (2 * curvature) : 0;
    ranked.emplace_back(centre - (left - right) * shift / 4,
                        (static_cast<double>(k) + shift) / (static_cast<double>(length_) * dt_));
  }
  const auto third = ranked.begin() + std::min<std::ptrdiff_t>(std::ssize(ranked), 3);
  std::ranges::partial_sort(ranked, third, std::greater{});
  std::array<double, 3> strongest{undefined, undefined, undefined};
  for (size_t i = 0; i < std::min(ranked.size(), strongest.size()); ++i)
    strongest[i] = ranked[i].second;
  std::ranges::fill(power_, 0);
  return strongest;
}

}  // namespace jostle

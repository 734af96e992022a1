#include "core/journeys/segment_summary.hpp"

#include <cmath>
#include <numbers>
#include <numeric>

#include "core/base/simd.hpp"
#include "core/base/vector3.hpp"

namespace jostle {
namespace {

constexpr size_t length = SegmentSummary::length, lags = SegmentSummary::lags;
constexpr double least_power = SegmentSummary::least_power, two_pi = 2 * std::numbers::pi;
constexpr double seconds = 4;

// Bin k is at (k + 1) / 4 Hz. Its real part is column 2k, and its imaginary part the next.
constexpr size_t bins = 36, columns = 2 * bins;
constexpr std::array<size_t, 9> band_edges{0, 1, 3, 5, 8, 12, 19, 27, 35};
constexpr std::array<size_t, 4> direction_edges{0, 2, 10, 27};
constexpr std::array<Range, 2> rhythm_bins{{{1, 10}, {9, 27}}};

using Spectra = std::array<std::array<double, columns>, 3>;

template <int W>
JOSTLE_INLINE inline void transform(const double* waves, const double* vectors, Spectra& spectra) {
  for (size_t column = 0; column < columns; column += 3 * W) {
    simd::Vec<W> sums[9]{};
    for (size_t i = 0; i < length; ++i) {
      JOSTLE_UNROLL
      for (size_t k = 0; k < 9; ++k) {
        sums[k] += simd::splat<W>(vectors[3 * i + k / 3]) *
                   simd::load<W>(waves + i * columns + column + k % 3 * W);
      }
    }
    JOSTLE_UNROLL
    for (size_t k = 0; k < 9; ++k) simd::store(&spectra[k / 3][column + k % 3 * W], sums[k]);
  }
}

double product(const Spectra& spectra, size_t a, size_t b, size_t first, size_t last) {
  return std::inner_product(&spectra[a][2 * first], spectra[a].data() + 2 * last,
                            &spectra[b][2 * first], 0.0);
}

std::array<double, 9> covariance(const Spectra& spectra, size_t first, size_t last) {
  std::array<double, 9> found;
  for (size_t a = 0; a < 3; ++a) {
    for (size_t b = a; b < 3; ++b) {
      found[3 * a + b] = found[3 * b + a] =
          product(spectra, a, b, first, last) + (a == b ? least_power / 3 : 0);
    }
  }
  const double trace = found[0] + found[4] + found[8];
  for (double& each : found) each /= trace;
  return found;
}

// Takes the mean squared jerk in six parts of the middle 2 s, and returns the logarithm of their
// arithmetic mean divided by their geometric mean.
double unevenness(const double* vectors) {
  constexpr size_t parts = 6, size = 10;
  const Values samples(vectors + 3 * (length / 4 - 1), 3 * (parts * size + 1));
  std::array<double, parts> energies{};
  for (size_t i = 0; i < parts * size; ++i) {
    const Vector3 step = Vector3::at(samples, i + 1) - Vector3::at(samples, i);
    energies[i / size] += step.dot(step) / size;
  }
  const double mean = std::accumulate(energies.begin(), energies.end(), 0.0) / parts + least_power;
  double shares = 1;
  for (const double energy : energies) shares *= (energy + least_power) / mean;
  return -std::log(shares) / parts;
}

}  // namespace

SegmentSummariser::SegmentSummariser() : waves_(length * columns), cosines_(bins * lags) {
  const auto hann = [](size_t i) { return (1 - std::cos(two_pi * double(i) / length)) / 2; };
  // With this scale, the powers of the bins add up to a variance.
  const double scale = std::sqrt(16. / 3) / length;
  for (size_t column = 0; column < columns; ++column) {
    for (size_t i = 0; i < length; ++i) {
      const double angle = two_pi * double((column / 2 + 1) * i % length) / length;
      const double wave = column % 2 ? std::sin(angle) : std::cos(angle);
      // A constant affects only the first cosine, by minus half of the window's sum. Adding 0.5
      // cancels that.
      waves_[i * columns + column] = scale * hann(i) * (wave + (column == 0 ? 0.5 : 0));
    }
  }
  for (size_t lag = 0; lag < lags; ++lag) {
    const double share = (0.66 + 0.04 * double(lag)) / seconds, angle = two_pi * share;
    const double window = (1 - share) * (2 + std::cos(angle)) / 3 + std::sin(angle) / two_pi;
    for (size_t k = 0; k < bins; ++k)
      cosines_[k * lags + lag] = std::cos(angle * double(k + 1)) / window;
  }
}

SegmentSummary SegmentSummariser::operator()(const double* vectors) const {
  Spectra spectra;
  simd::dispatch([&]<int W>() JOSTLE_INLINE { transform<W>(waves_.data(), vectors, spectra); });
  std::array<double, bins> power{};
  for (const auto& axis : spectra) {
    for (size_t k = 0; k < bins; ++k)
      power[k] += axis[2 * k] * axis[2 * k] + axis[2 * k + 1] * axis[2 * k + 1];
  }
  const auto sum = [&](size_t first, size_t last) {
    return std::accumulate(&power[first], &power[last], 0.0);
  };

  SegmentSummary found{};
  for (size_t band = 0; band < found.powers.size(); ++band)
    found.powers[band] = sum(band_edges[band], band_edges[band + 1]);
  for (size_t band = 0; band < rhythm_bins.size(); ++band) {
    const auto [first, last] = rhythm_bins[band];
    const double whole = sum(first, last) + least_power;
    for (size_t k = first; k < last; ++k) {
      const double share = power[k] / whole;
      for (size_t lag = 0; lag < lags; ++lag)
        found.autocorrelations[band][lag] += share * cosines_[k * lags + lag];
    }
  }
  for (size_t band = 0; band < found.covariances.size(); ++band)
    found.covariances[band] = covariance(spectra, direction_edges[band], direction_edges[band + 1]);
  found.unevenness = unevenness(vectors);
  return found;
}

}  // namespace jostle

// The spectrum of a gait consists of harmonics of the stride frequency, and a stride is two steps.
// At the hip the strongest harmonic is the step frequency. At the wrist it is often the stride
// frequency, and in a pocket it may be the third harmonic.
#include "core/methods/steps/rhythm.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/base/simd.hpp"

namespace jostle {
namespace {

constexpr size_t half = gait_window / 2;
// Frequencies are counted in bins of 0.05 Hz.
constexpr size_t bins_per_hertz = 20, nyquist = 100, padded = 104;
constexpr size_t lowest_bin = 10, lowest_harmonic = 14, highest_harmonic = 70;
constexpr size_t slowest_steps = 16, slow_walk = 21, fastest_walk = 48, slowest_run = 44,
                 fast_run = 60, fastest_run = 68;
constexpr double harmonic_width = 5;  // bins, the noise bandwidth of the Hann window
constexpr double running = 0.4;       // g; a larger amplitude suggests running

using Spectrum = std::array<double, padded>;

// These tables hold a Hann window, and its products with the cosine and sine of each bin, from the
// middle of the window outward.
struct Waves {
  std::array<double, half> window;
  std::array<Spectrum, half> cosines, sines;

  Waves() {
    for (size_t i = 0; i < half; ++i) {
      const double from_middle = static_cast<double>(i) + 0.5;
      window[i] = std::pow(std::cos(std::numbers::pi * from_middle / gait_window), 2) / half;
      for (size_t bin = 0; bin < padded; ++bin) {
        const double angle = std::numbers::pi * from_middle * static_cast<double>(bin) / nyquist;
        cosines[i][bin] = 2 * window[i] * std::cos(angle);
        sines[i][bin] = 2 * window[i] * std::sin(angle);
      }
    }
  }
};

const Waves waves;

// Folded holds the even and odd parts of one signal, after its mean is subtracted.
struct Folded {
  std::array<double, half> even, odd;

  Folded(std::span<const GaitSample, gait_window> samples, size_t signal) {
    double mean = 0;
    for (size_t i = 0; i < half; ++i) {
      const double after = samples[half + i][signal], before = samples[half - 1 - i][signal];
      even[i] = after + before;
      odd[i] = after - before;
      mean += waves.window[i] * even[i];
    }
    for (double& x : even) x -= 2 * mean;
  }

  double power(size_t bin) const {
    double re = 0, im = 0;
    for (size_t i = 0; i < half; ++i) {
      re += even[i] * waves.cosines[i][bin];
      im += odd[i] * waves.sines[i][bin];
    }
    return re * re + im * im;
  }

  Spectrum amplitudes() const {
    Spectrum out;
    simd::dispatch([&]<int W>() JOSTLE_INLINE {
      for (size_t bin = 0; bin < padded; bin += W) {
        simd::Vec<W> re[2]{}, im[2]{};
        for (size_t pair = 0; pair < half; pair += 2) {
          JOSTLE_UNROLL
          for (size_t k = 0; k < 2; ++k) {
            re[k] += simd::splat<W>(even[pair + k]) * simd::load<W>(&waves.cosines[pair + k][bin]);
            im[k] += simd::splat<W>(odd[pair + k]) * simd::load<W>(&waves.sines[pair + k][bin]);
          }
        }
        re[0] += re[1];
        im[0] += im[1];
        simd::store(&out[bin], re[0] * re[0] + im[0] * im[0]);
      }
      for (double& x : out) x = std::sqrt(x);
    });
    return out;
  }
};

size_t highest(const Spectrum& spectrum, size_t first, size_t last) {
  return static_cast<size_t>(std::max_element(&spectrum[first], &spectrum[last] + 1) -
                             spectrum.data());
}

size_t highest_near(const Spectrum& spectrum, size_t bin) {
  bin = std::min(bin, nyquist - 2);
  return highest(spectrum, bin - 1, bin + 1);
}

// Returns whether the device moves across gravity about as much as along it, as when an arm swings.
bool arm_swings(std::span<const GaitSample, gait_window> samples, size_t bin, double amplitude) {
  double all = 0;
  for (size_t axis = 1; axis <= 3; ++axis) all += Folded(samples, axis).power(bin);
  return all > (1 + 0.8 * 0.8) * amplitude * amplitude;
}

// Decides which harmonic the strongest peak is, and returns the bin of the step frequency.
size_t bin_of_steps(std::span<const GaitSample, gait_window> samples, const Spectrum& spectrum) {
  size_t lowest = lowest_harmonic;  // The search starts above the flank of any slower motion.
  while (lowest < slow_walk && spectrum[lowest] < spectrum[lowest - 1]) ++lowest;
  const size_t strongest = highest(spectrum, lowest, highest_harmonic);
  const size_t doubled = highest_near(spectrum, 2 * strongest),
               halved = highest_near(spectrum, (strongest + 1) / 2),
               two_thirds = highest_near(spectrum, (2 * strongest + 1) / 3);
  const double most = spectrum[strongest];
  if (strongest < slowest_steps || (strongest < slow_walk && most > running)) return doubled;
  const bool may_be_stride =
      2 * strongest <= fastest_walk || (2 * strongest < fastest_run && spectrum[doubled] > running);
  // Hardly anyone steps more slowly than a slow walk. So below that cadence, less evidence is
  // needed that the peak is the stride.
  const bool slow = strongest < slow_walk;
  if (may_be_stride) {
    const double enough =
        arm_swings(samples, strongest, most) ? (slow ? 0 : 0.2) : (slow ? 0.55 : 0.85);
    if (spectrum[doubled] >= enough * most) return doubled;
  }
  if (two_thirds >= slow_walk &&
      spectrum[two_thirds] >= (strongest > slowest_run ? 0.3 : 0.6) * most)
    return two_thirds;
  // The peak is too weak for running, so it is a harmonic of walking.
  if (strongest >= fast_run && most < running && spectrum[halved] >= 0.6 * most) return halved;
  return strongest;
}

}  // namespace

Rhythm rhythm_of(std::span<const GaitSample, gait_window> samples) {
  const Spectrum spectrum = Folded(samples, 0).amplitudes();
  const size_t bin = bin_of_steps(samples, spectrum);
  const double curvature = spectrum[bin - 1] - 2 * spectrum[bin] + spectrum[bin + 1];
  const double shift =
      curvature < 0 ? (spectrum[bin - 1] - spectrum[bin + 1]) / (2 * curvature) : 0;
  if (std::isnan(shift)) return {};
  // The shift stays below half a bin, so that no harmonic lies midway between two bins.
  const double stride = (static_cast<double>(bin) + std::clamp(shift, -0.499, 0.499)) / 2;

  double all = 0, harmonic_power = 0;
  for (size_t i = lowest_bin; i <= nyquist; ++i) all += spectrum[i] * spectrum[i] / harmonic_width;
  for (double harmonic = stride; harmonic < nyquist; harmonic += stride) {
    if (harmonic >= lowest_bin)
      harmonic_power += std::pow(spectrum[static_cast<size_t>(harmonic + 0.5)], 2);
  }
  const double chance = harmonic_width / stride;
  return {2 * stride / bins_per_hertz, spectrum[bin],
          all > 0 ? (harmonic_power / all - chance) / (1 - chance) : 0};
}

}  // namespace jostle

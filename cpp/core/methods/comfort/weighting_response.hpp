// Evaluates a weighting at several frequencies at once.
#pragma once

#include <array>
#include <numbers>

#include "core/fft/complex_lanes.hpp"
#include "core/methods/comfort/comfort.hpp"

namespace jostle::weighting_response {

template <int W>
JOSTLE_INLINE inline simd::Vec<W> norm(const simd::Complex<W>& z) {
  return z.re * z.re + z.im * z.im;
}

// A Response stores the reciprocals of a weighting's corner frequencies, so that each frequency
// costs only one division.
class Response {
 public:
  explicit Response(const Weighting& w) {
    constexpr double butterworth = 1 / std::numbers::sqrt2;
    const double step = std::isinf(w.f5) || std::isinf(w.f6) ? 1 : w.f5 * w.f5 / (w.f6 * w.f6);
    gain_ = -step / (w.f1 * w.f1);
    per_f3_ = 1 / w.f3;
    const std::array<std::pair<double, double>, 5> terms{
        {{w.f5, w.q5}, {w.f1, butterworth}, {w.f2, butterworth}, {w.f4, w.q4}, {w.f6, w.q6}}};
    for (size_t i = 0; i < terms.size(); ++i) {
      per_corner_[i] = 1 / terms[i].first;
      damping_[i] = per_corner_[i] / terms[i].second;
    }
  }

  // Returns the squared magnitude of the gain.
  template <int W>
  JOSTLE_INLINE simd::Vec<W> power_at(const simd::Vec<W>& f) const {
    const auto power = [&](size_t i) JOSTLE_INLINE { return norm(term<W>(i, f)); };
    const simd::Vec<W> rise = f * per_f3_, gain = gain_ * f * f;
    return gain * gain * (1 + rise * rise) * power(0) /
           (power(1) * power(2) * (power(3) * power(4)));
  }

  template <int W>
  JOSTLE_INLINE simd::Complex<W> at(const simd::Vec<W>& f) const {
    const auto resonance = [&](size_t i) JOSTLE_INLINE { return term<W>(i, f); };
    const auto numerator = simd::Complex<W>{simd::splat<W>(1), f * per_f3_} * resonance(0);
    const auto denominator = resonance(1) * resonance(2) * (resonance(3) * resonance(4));
    return numerator * denominator.conjugate() * (gain_ * f * f / norm(denominator));
  }

 private:
  // This is 1 + s / (q w) + s² / w², which is 1 for an infinite corner frequency.
  template <int W>
  JOSTLE_INLINE simd::Complex<W> term(size_t i, const simd::Vec<W>& f) const {
    const simd::Vec<W> ratio = f * per_corner_[i];
    return {1 - ratio * ratio, f * damping_[i]};
  }

  double gain_, per_f3_;
  std::array<double, 5> per_corner_, damping_;
};

}  // namespace jostle::weighting_response

#include "core/methods/comfort/comfort.hpp"

#include <numbers>
#include <vector>

#include "core/base/scratch.hpp"
#include "core/base/statistics.hpp"
#include "core/base/vector3.hpp"
#include "core/fft/complex_lanes.hpp"
#include "core/fft/spectrum.hpp"
#include "core/signal/smoothing.hpp"
#include "core/signal/timing.hpp"

namespace jostle {
namespace {

using Complex = std::complex<double>;

// A piece with more samples is weighted in equal parts, which limits the memory. A part lasts over
// 20 minutes even at 400 Hz, while the impulse response of the slowest weighting lasts about 20 s.
constexpr size_t longest_part = 1 << 20;

// These are sums, over the samples, of the square or fourth power of the weighted acceleration.
struct Sums {
  double vertical = 0, vertical_fourth = 0, horizontal = 0, sickness = 0;
};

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

  template <int W>
  JOSTLE_INLINE simd::Complex<W> at(const simd::Vec<W>& f) const {
    // This is 1 + s / (q w) + s² / w², which is 1 for an infinite corner frequency.
    const auto resonance = [&](size_t i) JOSTLE_INLINE {
      const simd::Vec<W> ratio = f * per_corner_[i];
      return simd::Complex<W>{1 - ratio * ratio, f * damping_[i]};
    };
    const auto numerator = simd::Complex<W>{simd::splat<W>(1), f * per_f3_} * resonance(0);
    const auto denominator = resonance(1) * resonance(2) * (resonance(3) * resonance(4));
    return numerator * denominator.conjugate() *
           (gain_ * f * f / (denominator.re * denominator.re + denominator.im * denominator.im));
  }

 private:
  double gain_, per_f3_;
  std::array<double, 5> per_corner_, damping_;
};

// Weights the bins of `vertical`, and adds the sums that Parseval's theorem gives from the bins.
void weight_bins(size_t count, double dt, const Weightings& weightings, Values horizontal,
                 std::span<Complex> vertical, Sums& sums) {
  const Response wk(weightings.vertical), wd(weightings.horizontal), wf(weightings.sickness);
  const auto samples = static_cast<double>(count);
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    const auto lanes = simd::tabulate<W>([](int lane) { return lane; });
    for (size_t first = 0; first < bin_count(count); first += W) {
      const simd::Vec<W> f = (lanes + static_cast<double>(first)) * (1 / (samples * dt));
      const simd::Complex<W> gains[] = {wk.at<W>(f), wd.at<W>(f), wf.at<W>(f)};
      for (size_t k = first; k < std::min(first + W, bin_count(count)); ++k) {
        // The bin at the Nyquist frequency is real, so its gain must be real too.
        const auto gain = [&](size_t which) {
          return Complex(gains[which].re[k - first],
                         2 * k == count ? 0 : gains[which].im[k - first]);
        };
        const double share = bin_weight(k, count) / samples;
        sums.horizontal += share * horizontal[k] * std::norm(gain(1));
        sums.sickness += share * std::norm(vertical[k]) * std::norm(gain(2));
        vertical[k] *= gain(0);
      }
    }
  });
}

// The fourth power needs the weighted samples themselves, but in any order. The Hartley transform,
// Re X - Im X, is its own inverse, so a second forward transform gives them.
void add_weighted_samples(std::span<Complex> bins, Output vectors, Sums& sums) {
  const size_t count = vectors.size() / 3, middle = count / 2;
  for (size_t k = 0; k < bin_count(count); ++k) {
    vectors[3 * (middle - k)] = bins[k].real() + bins[k].imag();
    if (middle + k < count) vectors[3 * (middle + k)] = bins[k].real() - bins[k].imag();
  }
  centred_spectrum(vectors, bins);
  const double scale = 1 / static_cast<double>(count);
  for (size_t k = 0; k < bin_count(count); ++k) {
    const double a = scale * (bins[k].real() - bins[k].imag()),
                 b = scale * (bins[k].real() + bins[k].imag());
    const double share = bin_weight(k, count) / 2;
    sums.vertical += share * (a * a + b * b);
    sums.vertical_fourth += share * (a * a * a * a + b * b * b * b);
  }
}

void add_part(Values linear, Values up, double dt, const Weightings& weightings, Sums& sums) {
  const size_t count = linear.size() / 3, room = bin_count(count) + 1;
  const Scratch scratch(4 * count + 3 * room);
  const Output vectors = scratch.values().first(3 * count),
               along(vectors.data() + 3 * count, count), horizontal(along.data() + count, room);
  const std::span vertical(reinterpret_cast<Complex*>(horizontal.data() + room), room);
  directions(up, vectors);
  for (size_t i = 0; i < count; ++i) {
    const Vector3 direction = Vector3::at(vectors, i);
    along[i] = Vector3::at(linear, i).dot(direction);
    (Vector3::at(linear, i) - direction * along[i]).put(vectors, i);
  }
  power_spectrum(vectors, 1, horizontal);
  for (size_t i = 0; i < count; ++i) vectors[3 * i] = along[i];
  centred_spectrum(vectors, vertical);
  weight_bins(count, dt, weightings, horizontal, vertical, sums);
  add_weighted_samples(vertical, vectors, sums);
}

}  // namespace

Complex Weighting::response(double frequency) const {
  const auto gain = Response(*this).at<2>(simd::splat<2>(frequency));
  return {gain.re[0], gain.im[0]};
}

Comfort ride_comfort(Values time, Values linear, Values up, double dt, double longest_step,
                     const Weightings& weightings) {
  Sums sums;
  for (const Range& piece : pieces(time, longest_step)) {
    const size_t parts = block_count(piece.size(), longest_part);
    for (size_t i = 0; i < parts; ++i) {
      const Range part{piece.first + piece.size() * i / parts,
                       piece.first + piece.size() * (i + 1) / parts};
      add_part(part.of(linear, 3), part.of(up, 3), dt, weightings, sums);
    }
  }
  const auto samples = static_cast<double>(time.size());
  return {std::sqrt(sums.vertical / samples), std::sqrt(sums.horizontal / samples),
          std::pow(sums.vertical_fourth * dt, 0.25), std::sqrt(sums.sickness * dt)};
}

}  // namespace jostle

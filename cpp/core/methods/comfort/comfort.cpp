#include "core/methods/comfort/comfort.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/base/scratch.hpp"
#include "core/base/square_root.hpp"
#include "core/base/supervisor.hpp"
#include "core/fft/spectrum.hpp"
#include "core/methods/comfort/weighting_response.hpp"
#include "core/signal/smoothing.hpp"
#include "core/signal/timing.hpp"

namespace jostle {
namespace {

using Complex = std::complex<double>;
using weighting_response::norm;
using weighting_response::Response;

// A piece with more samples is weighted in equal parts, which limits the memory. A part lasts over
// 20 minutes even at 400 Hz, while the impulse response of the slowest weighting lasts about 20 s.
constexpr size_t longest_part = 1 << 20;

// These are sums, over the samples, of the square or fourth power of the weighted acceleration.
struct Sums {
  double vertical = 0, vertical_fourth = 0, horizontal = 0, sickness = 0;
};

// Writes the part of `linear` along `up`, and the three axes of the rest.
void split_axes(Values linear, Values up, const std::array<Output, 4>& parts) {
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    const auto split = [&](const double* vectors, const double* upward, size_t at) JOSTLE_INLINE {
      const auto a = simd::load_axes<W>(vectors);
      auto u = simd::load_axes<W>(upward);
      simd::Vec<W> square = u.x * u.x + u.y * u.y + u.z * u.z;
      // A zero vector becomes the z axis.
      const auto is_zero = simd::negative<W>(square - std::numeric_limits<double>::min());
      u.z = simd::select<W>(is_zero, simd::splat<W>(1), u.z);
      square = simd::select<W>(is_zero, simd::splat<W>(1), square);
      const simd::Vec<W> scale = 1 / simd::square_root<W>(square);
      u = {u.x * scale, u.y * scale, u.z * scale};
      const simd::Vec<W> along = a.x * u.x + a.y * u.y + a.z * u.z;
      simd::store(&parts[0][at], along);
      simd::store(&parts[1][at], a.x - u.x * along);
      simd::store(&parts[2][at], a.y - u.y * along);
      simd::store(&parts[3][at], a.z - u.z * along);
    };
    size_t i = 0;
    for (; 3 * (i + W) <= linear.size(); i += W) split(&linear[3 * i], &up[3 * i], i);
    double last_linear[3 * W]{}, last_up[3 * W]{};
    std::ranges::copy(linear.subspan(3 * i), last_linear);
    std::ranges::copy(up.subspan(3 * i), last_up);
    split(last_linear, last_up, i);
  });
}

// A PartBins describes the spectra of `count` samples. The first `paired()` bins stand for their
// mirror bins too. So does the bin at 0 Hz here, since every weighting removes it.
struct PartBins {
  size_t count;
  double dt;

  size_t paired() const { return (count + 1) / 2; }
  bool has_nyquist_bin() const { return count % 2 == 0; }
  double samples() const { return static_cast<double>(count); }

  // The bin at the Nyquist frequency is real, so its gain must be real too.
  double nyquist_gain(const Weighting& weighting) const {
    return weighting.response(0.5 / dt).real();
  }

  // Returns the value at the Nyquist frequency or else 0, and clears all beyond the paired bins.
  template <class T>
  T take_nyquist_bin(std::span<T> bins) const {
    const T last = has_nyquist_bin() ? bins[paired()] : T{};
    std::ranges::fill(bins.subspan(paired()), T{});
    return last;
  }

  // Returns the sum of term(first, frequencies) over the groups of W paired bins.
  template <int W, class Term>
  JOSTLE_INLINE double sum_over_pairs(Term term) const {
    const auto lanes = simd::tabulate<W>([](int lane) { return lane; });
    const double spacing = 1 / (samples() * dt);
    simd::Vec<W> sum{};
    for (size_t first = 0; first < paired(); first += W)
      sum += term(first, (lanes + static_cast<double>(first)) * spacing);
    return simd::sum<W>(sum);
  }
};

// Weights the bins, and returns the sum for motion sickness, which Parseval's theorem gives.
double weight_vertical(const PartBins& part, const Weightings& weightings,
                       std::span<Complex> bins) {
  const Response wk(weightings.vertical), wf(weightings.sickness);
  const Complex last = part.take_nyquist_bin(bins);
  const double pairs = simd::dispatch([&]<int W>() JOSTLE_INLINE {
    return part.sum_over_pairs<W>([&](size_t first, const simd::Vec<W>& f) JOSTLE_INLINE {
      auto* const place = reinterpret_cast<double*>(&bins[first]);
      const auto z = simd::Complex<W>::load_pairs(place);
      (z * wk.at<W>(f)).store_pairs(place);
      return norm(z) * wf.power_at<W>(f);
    });
  });
  bins[part.paired()] = last * part.nyquist_gain(weightings.vertical);
  return (2 * pairs + std::norm(last * part.nyquist_gain(weightings.sickness))) / part.samples();
}

// Returns the sum of the weighted squares, from the power `first` + `second` / 2.
double horizontal_sum(const PartBins& part, const Weighting& weighting, Output first,
                      Output second) {
  const Response wd(weighting);
  const double last = part.take_nyquist_bin(first) + part.take_nyquist_bin(second) / 2;
  const double pairs = simd::dispatch([&]<int W>() JOSTLE_INLINE {
    return part.sum_over_pairs<W>([&](size_t at, const simd::Vec<W>& f) JOSTLE_INLINE {
      return (simd::load<W>(&first[at]) + 0.5 * simd::load<W>(&second[at])) * wd.power_at<W>(f);
    });
  });
  const double gain = part.nyquist_gain(weighting);
  return (2 * pairs + last * gain * gain) / part.samples();
}

// Writes the Hartley transform, Re X - Im X, with 0 Hz in the middle.
void hartley(std::span<const Complex> bins, Output out) {
  const size_t middle = out.size() / 2;
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    const auto* parts = reinterpret_cast<const double*>(bins.data());
    for (size_t k = 0; k <= middle; ++k) out[middle - k] = parts[2 * k] + parts[2 * k + 1];
    for (size_t k = 0; k < out.size() - middle; ++k)
      out[middle + k] = parts[2 * k] - parts[2 * k + 1];
  });
}

// Adds the squares and fourth powers of the samples whose Hartley transform has these bins.
void add_weighted_samples(const PartBins& part, std::span<Complex> bins, Sums& sums) {
  const double scale = 1 / part.samples();
  for (const Complex single : {std::exchange(bins[0], {}), part.take_nyquist_bin(bins)}) {
    const double square = std::norm(scale * single);
    sums.vertical += square;
    sums.vertical_fourth += square * square;
  }
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    simd::Vec<W> squares{}, fourths{};
    for (size_t first = 0; first < part.paired(); first += W) {
      const auto z = simd::Complex<W>::load_pairs(reinterpret_cast<const double*>(&bins[first]));
      const simd::Vec<W> a = scale * (z.re - z.im), b = scale * (z.re + z.im);
      squares += a * a + b * b;
      fourths += a * a * (a * a) + b * b * (b * b);
    }
    sums.vertical += simd::sum<W>(squares);
    sums.vertical_fourth += simd::sum<W>(fourths);
  });
}

// The fourth power needs the weighted samples themselves, but in any order. The Hartley transform
// is its own inverse, so a second forward transform gives them. Each transform takes three series,
// so the first also takes two of the horizontal axes, and the second takes the third one twice.
void add_part(Values linear, Values up, double dt, const Weightings& weightings, Sums& sums) {
  const PartBins part{linear.size() / 3, dt};
  // Each array has room for a whole SIMD vector after its end.
  const size_t series_room = (part.count / 8 + 2) * 8, bin_room = (part.count / 16 + 2) * 8;
  const Scratch scratch(4 * (series_room + bin_room));
  size_t used = 0;
  const auto take = [&](size_t size) {
    return scratch.values().subspan(std::exchange(used, used + size), size);
  };
  const std::array parts{take(series_room), take(series_room), take(series_room),
                         take(series_room)};
  const Output first_power = take(bin_room), second_power = take(bin_room);
  const std::span bins(reinterpret_cast<Complex*>(take(2 * bin_room).data()), bin_room);
  const auto series = [&](size_t index) { return parts[index].first(part.count); };

  split_axes(linear, up, parts);
  mixed_spectrum({series(0), series(1), series(2)}, bins, first_power);
  sums.sickness += weight_vertical(part, weightings, bins);
  hartley(bins, series(0));
  mixed_spectrum({series(0), series(3), series(3)}, bins, second_power);
  sums.horizontal += horizontal_sum(part, weightings.horizontal, first_power, second_power);
  add_weighted_samples(part, bins, sums);
}

}  // namespace

Complex Weighting::response(double frequency) const {
  const auto gain = Response(*this).at<2>(simd::splat<2>(frequency));
  return {gain.re[0], gain.im[0]};
}

Comfort ride_comfort(Values time, Values linear, Values up, double dt, double longest_step,
                     const Weightings& weightings) {
  Sums sums;
  const auto samples = static_cast<double>(time.size());
  const bool gapless = std::isinf(longest_step);
  for (const Range& piece :
       gapless ? std::vector{Range{0, time.size()}} : pieces(time, longest_step)) {
    const size_t parts = block_count(piece.size(), longest_part);
    for (size_t i = 0; i < parts; ++i) {
      const Range part{piece.first + piece.size() * i / parts,
                       piece.first + piece.size() * (i + 1) / parts};
      const Phase phase(static_cast<double>(part.first) / samples,
                        static_cast<double>(part.last) / samples);
      checkpoint();
      add_part(part.of(linear, 3), part.of(up, 3), dt, weightings, sums);
    }
  }
  return {std::sqrt(sums.vertical / samples), std::sqrt(sums.horizontal / samples),
          std::pow(sums.vertical_fourth * dt, 0.25), std::sqrt(sums.sickness * dt)};
}

}  // namespace jostle

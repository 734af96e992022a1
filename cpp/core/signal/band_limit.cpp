#include "core/signal/band_limit.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "core/base/bessel.hpp"
#include "core/base/simd.hpp"

namespace jostle {
namespace {

constexpr double cutoff = 10, reach = 0.18;  // Hz; s to each side
constexpr double fewest_taps = 6;            // to each side
constexpr double kaiser_beta = 5.65;
constexpr double phases_per_second = 12800;
constexpr size_t widest = 8;  // lanes in the widest SIMD vector

size_t round_up(double x) { return static_cast<size_t>(std::ceil(x - 1e-6)); }

// Returns the distance of a tap from the output, in time steps.
double lag(size_t tap, size_t half, size_t phase, size_t phases) {
  return static_cast<double>(tap) + 1 - static_cast<double>(half) -
         static_cast<double>(phase) / static_cast<double>(phases);
}

// Returns the Kaiser window, with a row for each phase. It costs more than the resampling of a
// short trip does, and trips at about one rate have the same. So each thread keeps a few.
Values kaiser_window(size_t half, size_t phases) {
  constexpr size_t most_kept = 16;
  thread_local std::map<std::pair<size_t, size_t>, std::vector<double>> kept;
  if (const auto found = kept.find({half, phases}); found != kept.end()) return found->second;
  std::vector<double> window;
  const auto width = static_cast<double>(half);
  for (size_t phase = 0; phase <= phases; ++phase) {
    for (size_t tap = 0; tap < 2 * half; ++tap) {
      const double x = lag(tap, half, phase, phases);
      window.push_back(
          bessel_i0(kaiser_beta * std::sqrt(std::max(0.0, 1 - x * x / (width * width)))));
    }
  }
  if (kept.size() == most_kept) kept.clear();
  return kept[{half, phases}] = std::move(window);
}

double moment(double start, size_t output) {
  return start + static_cast<double>(output) / BandLimit::rate;
}

// Returns the last row that is not later than `now`, or else the first row.
size_t row_before(Values time, double now) {
  return static_cast<size_t>(std::ranges::upper_bound(time.subspan(1), now) - time.begin()) - 1;
}

// Returns the weight for each lane of part `k` of W vectors, which are stored as x y z x y z ...
template <int W, int k>
JOSTLE_INLINE inline simd::Vec<W> spread(const simd::Vec<W>& weights) {
  return simd::shuffle<W, [](int i) { return (k * W + i) / 3; }>(weights, weights);
}

// Returns vector `j` of the W vectors in `parts`, in the first three lanes.
template <int W, int j>
JOSTLE_INLINE inline simd::Vec<W> vector_in(const simd::Vec<W>* parts) {
  constexpr int part = 3 * j / W;
  return simd::shuffle<W, [](int i) { return 3 * j % W + i; }>(parts[part],
                                                               parts[std::min(part + 1, 2)]);
}

// Writes the weighted sum of `taps` vectors. `taps` is a multiple of W.
template <int W>
JOSTLE_INLINE inline void weighted_sum(const double* weights, const double* vectors, size_t taps,
                                       double* out) {
  simd::Vec<W> sums[3]{};
  for (size_t i = 0; i < taps; i += W) {
    const simd::Vec<W> some = simd::load<W>(weights + i);
    sums[0] += spread<W, 0>(some) * simd::load<W>(vectors + 3 * i);
    sums[1] += spread<W, 1>(some) * simd::load<W>(vectors + 3 * i + W);
    sums[2] += spread<W, 2>(some) * simd::load<W>(vectors + 3 * i + 2 * W);
  }
  if constexpr (W == 2) {
    out[0] = sums[0][0] + sums[1][1];
    out[1] = sums[0][1] + sums[2][0];
    out[2] = sums[1][0] + sums[2][1];
  } else {
    const simd::Vec<W> total = [&]<int... j>(std::integer_sequence<int, j...>) JOSTLE_INLINE {
      return (... + vector_in<W, j>(sums));
    }(std::make_integer_sequence<int, W>{});
    for (int axis = 0; axis < 3; ++axis) out[axis] = total[axis];
  }
}

}  // namespace

BandLimit::BandLimit(double dt)
    : dt_(dt),
      half_(round_up(std::max(reach / dt, fewest_taps))),
      phases_(round_up(std::max(phases_per_second * dt, 1.0))),
      stride_((2 * half_ + widest - 1) / widest * widest),
      weights_(stride_ * (phases_ + 1)) {
  const Values window = kaiser_window(half_, phases_);
  const double angle = 2 * std::numbers::pi * std::min(cutoff * dt, 0.5);
  std::vector<double> row(2 * half_);
  for (size_t phase = 0; phase <= phases_; ++phase) {
    double sum = 0;
    for (size_t tap = 0; tap < row.size(); ++tap) {
      const double x = lag(tap, half_, phase, phases_);
      row[tap] =
          window[phase * row.size() + tap] * (x == 0 ? 1 : std::sin(angle * x) / (angle * x));
      sum += row[tap];
    }
    for (size_t tap = 0; tap < row.size(); ++tap) weights_[stride_ * phase + tap] = row[tap] / sum;
  }
}

size_t BandLimit::outputs(double start, Values time) const {
  return static_cast<size_t>((time.back() - start + dt_) * rate + 0.5);
}

size_t BandLimit::final_outputs(double start, Values time) const {
  if (time.size() <= half_) return 0;
  return static_cast<size_t>((time[time.size() - 1 - half_] - start) * rate);
}

size_t BandLimit::first_needed(double start, Values time, size_t output) const {
  const size_t before = row_before(time, moment(start, output));
  return before - std::min(before, half_);
}

std::vector<BandLimit::Place> BandLimit::places(double start, Values time, size_t first,
                                                size_t count) const {
  const size_t last = time.size() - 1, usual = static_cast<size_t>(1 / (rate * dt_));
  size_t before = row_before(time, moment(start, first));
  std::vector<Place> found(count);
  for (size_t k = 0; k < count; ++k) {
    const double now = moment(start, first + k);
    // First advance by the usual number of samples, or by one more. The processor predicts these
    // branches well.
    if (before + usual < last && time[before + usual] <= now)
      before += usual + (time[before + usual + 1] <= now);
    while (before < last && time[before + 1] <= now) ++before;
    const double share =
        before < last ? (now - time[before]) / (time[before + 1] - time[before]) : 0;
    // A uniform clock can give a fraction of exactly 0.5, so 0.501 keeps rounding errors from
    // deciding the phase.
    const double nearest = share * static_cast<double>(phases_) + 0.501;
    found[k] = {before, nearest > 0 ? std::min(static_cast<size_t>(nearest), phases_) : 0};
  }
  return found;
}

void BandLimit::run(double start, Values time, Values vectors, size_t first, Output out) const {
  const std::vector<Place> wanted = places(start, time, first, out.size() / 3);
  std::vector<double> padded(3 * stride_);
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    double* to = out.data();
    for (const auto [before, phase] : wanted) {
      const bool inside = before + 1 >= half_ && before + 1 - half_ + stride_ <= time.size();
      for (size_t tap = 0; !inside && tap < stride_; ++tap) {
        const size_t row = std::clamp(before + 1 + tap, half_, time.size() - 1 + half_) - half_;
        std::copy_n(&vectors[3 * row], 3, &padded[3 * tap]);
      }
      const double* samples = inside ? &vectors[3 * (before + 1 - half_)] : padded.data();
      weighted_sum<W>(&weights_[stride_ * phase], samples, stride_, to);
      to += 3;
    }
  });
}

}  // namespace jostle

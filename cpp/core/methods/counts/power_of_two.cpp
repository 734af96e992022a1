#include "core/methods/counts/power_of_two.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "core/base/bessel.hpp"
#include "core/base/simd.hpp"

namespace jostle {
namespace {

// The low-pass is y[n] = pass × x[n] + decay × y[n - 1].
constexpr double pass = 0.307990357416655, decay = 1 - pass;
// Both are in steps of 1/256 s. The sinc extends `reach` steps to each side, and the impulse
// response of the low-pass is negligible after `memory` steps.
constexpr size_t reach = 127, memory = 104;
constexpr size_t span = 360;  // steps in both filters together, rounded up to a multiple of 8
static_assert(span >= 2 * reach + memory && span % 8 == 0);
// The positions of the outputs among the samples repeat after this many outputs.
constexpr size_t period = 15;
constexpr size_t lanes = 24;  // eight rows of three axes

// Rounding to twelve decimals undoes the error of dividing by g, and keeps every digit of a
// multiple of 1/4096 g.
double in_g(double value) { return std::nearbyint(value / standard_gravity * 1e12) / 1e12; }

// Returns a sinc with its cutoff at 16 Hz, under a Kaiser window for 90 dB. ActiGraph keeps six
// decimals.
double sinc_weight(double lag) {
  if (std::abs(lag) > reach) return 0;
  constexpr double beta = 0.1102 * (90 - 8.7);
  const double x = lag / reach;
  const double angle = std::numbers::pi * lag / 8;
  const double window = bessel_i0(beta * std::sqrt(1 - x * x)) / bessel_i0(beta);
  return std::nearbyint((lag != 0 ? std::sin(angle) / angle : 1) / 8 * window * 1e6) / 1e6;
}

// Returns the impulse response of the sinc and the low-pass together, from `reach` steps before the
// impulse.
std::vector<double> response() {
  std::vector<double> levels(span);
  double level = 0;
  for (size_t i = 0; i < span; ++i) {
    level = pass * sinc_weight(static_cast<double>(i) - reach) + decay * level;
    levels[i] = level;
  }
  return levels;
}

// An output is interpolated between `step` - 1 and `step`, at the fraction `share` of the way.
struct Place {
  size_t step;
  double share;
};

Place place_of(size_t output) {
  const size_t thirtieths = 256 * (output + 1);
  return {thirtieths / 30, static_cast<double>(thirtieths % 30) / 30};
}

// These weights combine all three stages in one filter, so that nothing is computed at 256 Hz. Each
// row starts with the weight of the oldest sample, holds each weight three times, and is padded
// with zeros to a multiple of `lanes`.
using Weights = std::array<std::vector<double>, period>;

Weights joint_weights(size_t factor) {
  const std::vector<double> levels = response();
  Weights weights;
  for (size_t output = 0; output < period; ++output) {
    const auto [step, share] = place_of(output);
    std::vector<double>& row = weights[output];
    for (size_t age = span / factor; age-- > 0;) {
      const size_t lag = (step + reach) % factor + age * factor;
      const double level = share * levels[lag] + (lag ? (1 - share) * levels[lag - 1] : 0);
      row.insert(row.end(), 3, static_cast<double>(factor) * level);
    }
    row.resize((row.size() + lanes - 1) / lanes * lanes);
  }
  return weights;
}

}  // namespace

PowerOfTwoResampler::PowerOfTwoResampler(Values total, int rate)
    : total_(total), factor_(256 / static_cast<size_t>(rate)) {
  for (size_t axis = 0; axis < 3; ++axis)
    delayed_[axis] = decay * decay / (1 - decay) * (pass * in_g(total[axis]) / decay);
}

size_t PowerOfTwoResampler::outputs() const {
  const size_t all = (first_ + total_.size() / 3) * factor_ * 30 / 256;
  // The last output is special, and the sinc reaches less than 15 outputs ahead.
  const size_t waiting = ended_ ? 0 : factor_ == 1 ? 1 : 16;
  return all - std::min(all, waiting);
}

size_t PowerOfTwoResampler::first_needed() const {
  if (factor_ == 1) return steps_;
  const size_t newest = (place_of(done_).step + reach) / factor_;
  return newest - std::min(newest, span / factor_);
}

// Loads the rows from `first` up to `end` into `window_`. The rows are numbered as if `zeros` rows
// of zeros came before the samples. Zeros also follow the last sample.
void PowerOfTwoResampler::load(size_t first, size_t end, size_t zeros) {
  window_.assign(3 * (end - first), 0);
  const size_t shown = 3 * (zeros + first_);
  const size_t from = std::max(3 * first, shown), to = std::min(3 * end, shown + total_.size());
  if (from >= to) return;
  const double* in = &total_[from - shown];
  double* out = &window_[from - 3 * first];
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    for (size_t i = 0; i < to - from; ++i) out[i] = in_g(in[i]);
  });
}

void PowerOfTwoResampler::convolve(Output rows) {
  static const std::array tables{joint_weights(2), joint_weights(4), joint_weights(8)};
  const int halvings = std::countr_zero(factor_);
  const Weights& weights = tables[static_cast<size_t>(halvings - 1)];
  // After `taps` - 1 rows of zeros, an output's oldest row has the number of its newest sample.
  const auto oldest = [&](size_t output) { return (place_of(output).step + reach) >> halvings; };
  const size_t count = rows.size() / 3, taps = span / factor_, first = oldest(done_);
  load(first, oldest(done_ + count) + taps + lanes, taps - 1);
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    for (size_t i = 0; i < count; ++i) {
      const std::vector<double>& row = weights[(done_ + i) % period];
      const double* samples = &window_[3 * (oldest(done_ + i) - first)];
      // The SIMD width does not change which products are summed, or in which order.
      std::array<simd::Vec<W>, lanes / W> sums{};
      for (size_t at = 0; at < row.size(); at += lanes) {
        JOSTLE_UNROLL
        for (size_t k = 0; k < sums.size(); ++k)
          sums[k] += simd::load<W>(&row[at + k * W]) * simd::load<W>(samples + at + k * W);
      }
      const auto parts = std::bit_cast<std::array<double, lanes>>(sums);
      for (size_t axis = 0; axis < 3; ++axis) {
        double sum = 0;
        JOSTLE_UNROLL
        for (size_t lane = axis; lane < lanes; lane += 3) sum += parts[lane];
        rows[3 * i + axis] = sum;
      }
    }
  });
}

// The low-pass starts at the level of its first input, and not at what the sinc spreads before the
// first sample. The difference between the two decays with each step.
void PowerOfTwoResampler::correct_start(Output rows) const {
  static const std::vector<double> levels = response();
  std::array<double, 3> difference{};
  for (size_t sample = 0; sample * factor_ < reach && 3 * sample < total_.size(); ++sample) {
    const size_t lag = reach - sample * factor_;
    const double input = (levels[lag] - decay * levels[lag - 1]) / pass;
    const double weight = static_cast<double>(factor_) * (input - levels[lag - 1]);
    for (size_t axis = 0; axis < 3; ++axis)
      difference[axis] += weight * in_g(total_[3 * sample + axis]);
  }
  for (size_t i = 0; 3 * i < rows.size() && place_of(done_ + i).step < memory; ++i) {
    const auto [step, share] = place_of(done_ + i);
    const double left = std::pow(decay, static_cast<double>(step)) * (1 - share + share * decay);
    for (size_t axis = 0; axis < 3; ++axis) rows[3 * i + axis] += left * difference[axis];
  }
}

// The value of a sensor at rest may be a tie in the later rounding to 1 mg, where the last bit
// decides. So these are ActiGraph's operations, in ActiGraph's order.
void PowerOfTwoResampler::recur(Output rows) {
  const size_t count = rows.size() / 3, first = steps_;
  load(first, place_of(done_ + count).step, 0);
  for (double& value : window_) value = decay * (pass * value / decay);
  std::array<double, 3> delayed = delayed_, before{}, level{};
  for (size_t i = 0; i < count; ++i) {
    const double place = 256.0 / 30 * static_cast<double>(done_ + i + 1);
    const auto step = static_cast<size_t>(place);
    for (; steps_ <= step; ++steps_) {
      before = level;
      for (size_t axis = 0; axis < 3; ++axis) {
        level[axis] = delayed[axis] + window_[3 * (steps_ - first) + axis];
        delayed[axis] = decay * level[axis];
      }
    }
    for (size_t axis = 0; axis < 3; ++axis) {
      const double slope = level[axis] - before[axis];
      rows[3 * i + axis] = place * slope + (before[axis] - slope * static_cast<double>(step));
    }
  }
  delayed_ = delayed;
}

void PowerOfTwoResampler::next(Output rows) {
  if (factor_ == 1) {
    recur(rows);
  } else {
    convolve(rows);
    if (place_of(done_).step < memory) correct_start(rows);
  }
  done_ += rows.size() / 3;
  // ActiGraph leaves the last output at zero.
  if (ended_ && done_ == outputs()) std::ranges::fill(rows.last(3), 0.0);
}

}  // namespace jostle

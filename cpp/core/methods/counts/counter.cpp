#include "core/methods/counts/counter.hpp"

#include <cmath>
#include <numbers>

#include "core/base/reduce.hpp"

namespace jostle {
namespace {

// These are the coefficients of ActiGraph's band-pass filter at 30 Hz.
constexpr std::array numerator{-0.009341062898525, -0.025470289659360, -0.004235264826105,
                               0.044152415456420,  0.036493718347760,  -0.011893961934740,
                               -0.022917390623150, -0.006788163862310};
constexpr std::array denominator{1.0,
                                 -3.63367395910957,
                                 5.03689812757486,
                                 -3.09612247819666,
                                 0.50620507633883,
                                 0.32421701566682,
                                 -0.15685485875559,
                                 0.0194913020589};
constexpr double gain = (3.0 / 4096) / (2.6 / 256) * 237.5;
// This is added to each sample, so that a filter's state never decays to subnormal numbers, which
// are slow.
constexpr double tiny = 1e-100;
constexpr double dead_band = 4, ceiling = 128;

// Axes holds x, y, z and a fourth lane that is ignored.
using Axes = simd::Vec<4>;

JOSTLE_INLINE inline double rounded(double x, double scale) {
  return std::nearbyint(x * scale) / scale;
}

JOSTLE_INLINE inline void put(double* row, const Axes& axes) {
  std::memcpy(row, &axes, 3 * sizeof(double));
}

JOSTLE_INLINE inline size_t decimate(double* rows, size_t size, size_t factor) {
  size_t kept = 0;
  for (size_t i = 0; i < size; i += factor) put(rows + 3 * kept++, simd::load<4>(rows + 3 * i));
  return kept;
}

}  // namespace

// Upsamples by three with a first-order low-pass filter, and keeps one value in every rate / 10.
JOSTLE_INLINE inline size_t Counter::interpolate(double* rows, size_t size) {
  constexpr double pi = std::numbers::pi, a = pi / (pi + 6), b = (pi - 6) / (pi + 6);
  size_t kept = 0;
  Axes last = simd::load<4>(smooth_.data());
  for (size_t i = 0; i < size; ++i) {
    const Axes pushed = 3 * a * simd::load<4>(rows + 3 * i) + tiny;
    const Axes first = pushed - b * last, second = pushed - b * first;
    last = -b * second;
    if (due_ < 3) {
      put(rows + 3 * kept++, due_ == 0 ? first : due_ == 1 ? second : last);
      due_ += rate_ / 10;
    }
    due_ -= 3;
  }
  simd::store(smooth_.data(), last);
  return kept;
}

// Filters in the transposed direct form II, and starts in the steady state of the first sample.
JOSTLE_INLINE inline void Counter::band_pass(double* rows, size_t size) {
  if (!started_ && size) {
    double numerator_sum = 0, denominator_sum = 0, delayed = 0;
    for (size_t k = 0; k <= order; ++k) {
      numerator_sum += numerator[k];
      denominator_sum += denominator[k];
    }
    for (size_t k = order; k > 0; --k) {
      delayed += numerator[k] - denominator[k] * numerator_sum / denominator_sum;
      simd::store(state_[k - 1].data(), delayed * simd::load<4>(rows));
    }
    started_ = true;
  }
  Axes state[order];
  for (size_t k = 0; k < order; ++k) state[k] = simd::load<4>(state_[k].data());
  for (size_t i = 0; i < size; ++i) {
    const Axes in = simd::load<4>(rows + 3 * i) + tiny, out = state[0] + numerator[0] * in;
    JOSTLE_UNROLL
    for (size_t k = 1; k <= order; ++k)
      state[k - 1] = (k < order ? state[k] : Axes{}) + numerator[k] * in - denominator[k] * out;
    put(rows + 3 * i, out);
  }
  for (size_t k = 0; k < order; ++k) simd::store(state_[k].data(), state[k]);
}

Values Counter::count(Values total, Room& room) {
  double* rows = room.data();
  const size_t size = total.size() / 3;
  rows[total.size()] = 0;
  const size_t kept = simd::dispatch([&]<int W>() JOSTLE_INLINE {
    // A value of k/256 g can be a tie in the next rounding. The division by g moves it off the tie,
    // and rounding to nine decimals puts it back.
    for (size_t i = 0; i < total.size(); ++i) rows[i] = rounded(total[i] / standard_gravity, 1e9);
    if (rate_ == 30) return size;
    return rate_ % 30 ? interpolate(rows, size) : decimate(rows, size, rate_ / 30);
  });
  return count_at_30_hz(room, kept);
}

Values Counter::count_at_30_hz(Room& room, size_t size) {
  double* rows = room.data();
  rows[3 * size] = 0;
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    for (size_t i = 0; i < 3 * size; ++i) rows[i] = rounded(rows[i], 1e3);
    band_pass(rows, size);
    std::array<int, 3 * most_rows> levels;
    for (size_t i = 0; i < 3 * size; ++i)
      levels[i] = static_cast<int>(simd::lesser(std::abs(rows[i] * gain), ceiling));
    for (size_t i = 0; i < 3 * size; ++i) levels[i] = levels[i] < dead_band ? 0 : levels[i];
    for (size_t tenth = 0; tenth < size / 3; ++tenth) {
      for (size_t axis = 0; axis < 3; ++axis) {
        const int* three = &levels[9 * tenth + axis];
        rows[3 * tenth + axis] = (three[0] + three[3] + three[6]) / 3;
      }
    }
  });
  return {rows, size / 3 * 3};
}

}  // namespace jostle

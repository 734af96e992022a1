#include "core/methods/counts/counts.hpp"

#include <cmath>
#include <numbers>
#include <optional>

#include "core/base/reduce.hpp"
#include "core/methods/counts/power_of_two.hpp"
#include "core/signal/band_limit.hpp"
#include "core/signal/timing.hpp"

namespace jostle {
namespace {

constexpr double clock_slack = 1e-3 + edge_slack;  // s
constexpr double largest_shift = 0.25;  // s by which stray steps may move a sample in all
constexpr size_t strays_always_allowed = 3, samples_per_stray = 1000;
// Rows at a time. They last whole tenths of a second at 30 Hz and at each of the other rates.
constexpr size_t block = 2520;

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
constexpr size_t order = denominator.size() - 1;
constexpr double gain = (3.0 / 4096) / (2.6 / 256) * 237.5;
// Added to each sample, so that a filter's state never decays into the slow subnormal numbers.
constexpr double tiny = 1e-100;
constexpr double dead_band = 4, ceiling = 128;

// The three axes, and a lane that is never read. So every buffer has a spare value at its end.
using Axes = simd::Vec<4>;

JOSTLE_INLINE inline double rounded(double x, double scale) {
  return std::nearbyint(x * scale) / scale;
}

// One piece between gaps. Each step works in place, and keeps its state for the next block.
class Counter {
 public:
  explicit Counter(int rate) : rate_(static_cast<size_t>(rate)) {}

  // Takes rows in m/s², and leaves a row of counts for each tenth of a second.
  JOSTLE_INLINE size_t count(Values total, double* rows) {
    // Dividing by g moves k/256 off the ties of the next rounding, and nine decimals put it back.
    for (size_t i = 0; i < total.size(); ++i) rows[i] = rounded(total[i] / standard_gravity, 1e9);
    const size_t size = total.size() / 3;
    return count_at_30_hz(rows, rate_ % 30 ? interpolate(rows, size) : thin(rows, size));
  }

  // The same from `size` rows in g.
  JOSTLE_INLINE size_t count_at_30_hz(double* rows, size_t size) {
    for (size_t i = 0; i < 3 * size; ++i) rows[i] = rounded(rows[i], 1e3);
    band_pass(rows, size);
    for (size_t i = 0; i < 3 * size; ++i) {
      const double level = std::abs(rows[i] * gain);
      levels_[i] = static_cast<int>(simd::lesser(level, ceiling));
    }
    for (size_t i = 0; i < 3 * size; ++i) levels_[i] = levels_[i] < dead_band ? 0 : levels_[i];
    for (size_t tenth = 0; tenth < size / 3; ++tenth) {
      for (size_t axis = 0; axis < 3; ++axis) {
        const int* three = &levels_[9 * tenth + axis];
        rows[3 * tenth + axis] = (three[0] + three[3] + three[6]) / 3;
      }
    }
    return size / 3;
  }

 private:
  JOSTLE_INLINE static void put(double* row, const Axes& axes) {
    std::memcpy(row, &axes, 3 * sizeof(double));
  }

  JOSTLE_INLINE size_t thin(double* rows, size_t size) const {
    size_t kept = 0;
    for (size_t i = 0; i < size; i += rate_ / 30)
      put(rows + 3 * kept++, simd::load<4>(rows + 3 * i));
    return kept;
  }

  // To three times the rate by a first-order low-pass, of which every (rate / 10)th is kept.
  JOSTLE_INLINE size_t interpolate(double* rows, size_t size) {
    constexpr double pi = std::numbers::pi, a = pi / (pi + 6), b = (pi - 6) / (pi + 6);
    size_t kept = 0;
    Axes last = smooth_;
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
    smooth_ = last;
    return kept;
  }

  // In the transposed second direct form, starting in the steady state of the first sample.
  JOSTLE_INLINE void band_pass(double* rows, size_t size) {
    if (!started_ && size) {
      double above = 0, below = 0, delayed = 0;
      for (size_t k = 0; k <= order; ++k) above += numerator[k], below += denominator[k];
      for (size_t k = order; k > 0; --k) {
        delayed += numerator[k] - denominator[k] * above / below;
        state_[k - 1] = delayed * simd::load<4>(rows);
      }
      started_ = true;
    }
    auto state = state_;
    for (size_t i = 0; i < size; ++i) {
      const Axes in = simd::load<4>(rows + 3 * i) + tiny, out = state[0] + numerator[0] * in;
      JOSTLE_UNROLL
      for (size_t k = 1; k <= order; ++k)
        state[k - 1] = (k < order ? state[k] : Axes{}) + numerator[k] * in - denominator[k] * out;
      put(rows + 3 * i, out);
    }
    state_ = state;
  }

  size_t rate_, due_ = 0;
  bool started_ = false;
  Axes smooth_{};
  std::array<Axes, order> state_{};
  std::array<int, 3 * block> levels_;
};

// `first` is the number of the first of `tenths`, counted from `origin`.
void add_to_epochs(Values tenths, double first, double origin, double epoch,
                   std::vector<CountEpoch>& epochs) {
  while (!tenths.empty()) {
    const double number = std::floor(first / (10 * epoch)), start = origin + number * epoch;
    if (epochs.empty() || epochs.back().start != start) epochs.push_back({start, 0, {}});
    const double room = std::max((number + 1) * 10 * epoch - first, 1.0);
    const size_t taken =
        static_cast<size_t>(std::min(room, static_cast<double>(tenths.size() / 3)));
    auto counts = epochs.back().counts;
    for (size_t i = 0; i < taken; ++i) {
      for (size_t axis = 0; axis < 3; ++axis) counts[axis] += tenths[3 * i + axis];
    }
    epochs.back().counts = counts;
    epochs.back().tenths += static_cast<double>(taken);
    first += static_cast<double>(taken);
    tenths = tenths.subspan(3 * taken);
  }
}

}  // namespace

bool keeps_rate(Values time, double rate, double longest_step) {
  size_t first = 0, strays_left = strays_always_allowed + time.size() / samples_per_stray;
  double shift = 0;  // s by which stray steps have moved the clock since the last gap
  const auto lateness = [&](size_t i) {
    return time[i] - time[first] - static_cast<double>(i - first) / rate;
  };
  const auto on_time = [&](size_t i) { return std::abs(lateness(i) - shift) <= clock_slack; };
  for (size_t i = 1; i < time.size(); ++i) {
    if (on_time(i)) continue;
    if (time[i] - time[i - 1] > longest_step) {
      first = i;
      shift = 0;
      continue;
    }
    if (strays_left-- == 0) return false;
    if (i + 1 < time.size() && on_time(i + 1)) continue;  // only this one time is off
    const bool drifted = std::abs(lateness(i) - lateness(i - 1)) <= clock_slack;
    shift = lateness(i);
    if (drifted || std::abs(shift) > std::min(largest_shift, longest_step)) return false;
  }
  return true;
}

std::vector<CountEpoch> activity_counts(Values time, Values total, int rate, double dt,
                                        double longest_step, double epoch) {
  const auto limit = rate ? std::nullopt : std::optional(BandLimit(dt));
  std::vector<CountEpoch> epochs;
  std::vector<double> even(3 * block), rows(3 * block + 1);
  for (const Range piece : pieces(time, longest_step)) {
    const Values times = piece.of(time), vectors = piece.of(total, 3);
    std::optional<PowerOfTwoResampler> resampler;
    if (PowerOfTwoResampler::takes(rate)) resampler.emplace(vectors, rate);
    size_t size = times.size();
    if (limit) size = limit->outputs(times);
    if (resampler) size = resampler->outputs();
    double tenth = std::floor((times[0] - time[0]) * 10 + 0.5);
    simd::dispatch([&]<int W>() JOSTLE_INLINE {
      Counter counter(limit ? 30 : rate);
      for (size_t first = 0; first < size; first += block) {
        const Range some{first, std::min(first + block, size)};
        const Output resampled = Output(even).first(3 * some.size());
        if (limit) limit->run(times, vectors, first, resampled);
        if (resampler) resampler->next(Output(rows).first(3 * some.size()));
        const size_t tenths =
            resampler ? counter.count_at_30_hz(rows.data(), some.size())
                      : counter.count(limit ? resampled : some.of(vectors, 3), rows.data());
        add_to_epochs(Values(rows).first(3 * tenths), tenth, time[0], epoch, epochs);
        tenth += static_cast<double>(tenths);
      }
    });
  }
  return epochs;
}

}  // namespace jostle

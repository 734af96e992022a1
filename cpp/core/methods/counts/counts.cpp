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
// s by which all wrong time steps together may move a sample
constexpr double largest_shift = 0.25;
constexpr size_t errors_always_allowed = 3, samples_per_error = 1000;
// This many rows are processed at a time. They last a whole number of tenths of a second at 30 Hz
// and at each of the other rates.
constexpr size_t block = 2520;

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
constexpr size_t order = denominator.size() - 1;
constexpr double gain = (3.0 / 4096) / (2.6 / 256) * 237.5;
// This is added to each sample, so that a filter's state never decays to subnormal numbers, which
// are slow.
constexpr double tiny = 1e-100;
constexpr double dead_band = 4, ceiling = 128;

// Axes holds x, y, z and a fourth lane that is ignored. So every buffer has a spare value at its
// end.
using Axes = simd::Vec<4>;

JOSTLE_INLINE inline double rounded(double x, double scale) {
  return std::nearbyint(x * scale) / scale;
}

// A Counter processes one piece without gaps. Each stage works in place, and keeps its state for
// the next block.
class Counter {
 public:
  explicit Counter(int rate) : rate_(static_cast<size_t>(rate)) {}

  // Takes rows in m/s², writes a row of counts for each tenth of a second, and returns how many it
  // wrote.
  JOSTLE_INLINE size_t count(Values total, double* rows) {
    // A value of k/256 g can be a tie in the next rounding. The division by g moves it off the tie,
    // and rounding to nine decimals puts it back.
    for (size_t i = 0; i < total.size(); ++i) rows[i] = rounded(total[i] / standard_gravity, 1e9);
    const size_t size = total.size() / 3;
    return count_at_30_hz(rows, rate_ % 30 ? interpolate(rows, size) : decimate(rows, size));
  }

  // Does the same for `size` rows at 30 Hz, in g.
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

  JOSTLE_INLINE size_t decimate(double* rows, size_t size) const {
    size_t kept = 0;
    for (size_t i = 0; i < size; i += rate_ / 30)
      put(rows + 3 * kept++, simd::load<4>(rows + 3 * i));
    return kept;
  }

  // Upsamples by three with a first-order low-pass filter, and keeps one value in every rate / 10.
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

  // Filters in the transposed direct form II, and starts in the steady state of the first sample.
  JOSTLE_INLINE void band_pass(double* rows, size_t size) {
    if (!started_ && size) {
      double numerator_sum = 0, denominator_sum = 0, delayed = 0;
      for (size_t k = 0; k <= order; ++k) {
        numerator_sum += numerator[k];
        denominator_sum += denominator[k];
      }
      for (size_t k = order; k > 0; --k) {
        delayed += numerator[k] - denominator[k] * numerator_sum / denominator_sum;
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

// Adds rows of counts to their epochs. `first` is the number of the first row, in tenths of a
// second from `origin`.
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
  size_t first = 0, errors_left = errors_always_allowed + time.size() / samples_per_error;
  double shift = 0;  // s by which wrong time steps have moved the clock since the last gap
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
    if (errors_left-- == 0) return false;
    if (i + 1 < time.size() && on_time(i + 1)) continue;  // Only this one time is wrong.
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

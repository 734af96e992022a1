#include "core/methods/steps/steps.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/reduce.hpp"
#include "core/methods/steps/rhythm.hpp"
#include "core/signal/band_limit.hpp"
#include "core/signal/timing.hpp"

namespace jostle {
namespace {

constexpr size_t block = 300;                      // seconds that are processed at a time
constexpr size_t margin = (gait_window - 10) / 2;  // tenths of a second, to each side of a second
constexpr double least_regularity = 0.15;          // of a single second
constexpr double greatest_change = 0.15;           // steps per second, from one second to the next

struct Second {
  bool moving = false;
  Rhythm rhythm;
};

// Tenths resamples one piece to 10 Hz. Beyond the ends, the first and last samples are repeated.
class Tenths {
 public:
  Tenths(const BandLimit& limit, Values time, Values total)
      : limit_(limit), time_(time), total_(total), size_(limit.outputs(time)) {}

  size_t seconds() const { return (size_ + 15) / 30; }

  // Returns the samples of these seconds, with a margin to each side.
  std::span<const GaitSample> of(Range seconds) {
    const Range rows{30 * seconds.first - std::min(30 * seconds.first, 3 * margin + 1),
                     std::min(30 * seconds.last + 3 * margin + 1, size_)};
    even_.resize(3 * rows.size());
    lengths_.resize(rows.size());
    limit_.run(time_, total_, rows.first, even_);
    samples_.resize(10 * seconds.size() + 2 * margin);
    simd::dispatch([&]<int W>() JOSTLE_INLINE {
      simd::scaled_lengths(even_, 1, lengths_);
      for (size_t i = 0; i < samples_.size(); ++i) {
        const size_t tenth =
            std::clamp(10 * seconds.first + i, margin, (size_ - 2) / 3 + margin) - margin;
        GaitSample sum{};
        JOSTLE_UNROLL
        for (size_t tap = 0; tap < 5; ++tap) {
          const size_t row = std::clamp<size_t>(3 * tenth + tap, 1, size_) - 1 - rows.first;
          const double weight =
              static_cast<double>(std::min(tap + 1, 5 - tap)) / (9 * standard_gravity);
          sum[0] += weight * lengths_[row];
          for (size_t axis = 0; axis < 3; ++axis) sum[1 + axis] += weight * even_[3 * row + axis];
        }
        samples_[i] = sum;
      }
    });
    return samples_;
  }

 private:
  const BandLimit& limit_;
  Values time_, total_;
  size_t size_;  // samples at 30 Hz
  std::vector<double> even_, lengths_;
  std::vector<GaitSample> samples_;
};

std::vector<Second> seconds_of(Tenths tenths, double span) {
  std::vector<Second> seconds(tenths.seconds());
  for (size_t first = 0; first < seconds.size(); first += block) {
    const Range some{first, std::min(first + block, seconds.size())};
    const auto samples = tenths.of(some);
    for (size_t i = 0; i < some.size(); ++i) {
      const auto window = samples.subspan(10 * i).first<gait_window>();
      double least = window[margin][0], most = least;
      for (const GaitSample& sample : window.subspan<margin, 10>()) {
        least = std::min(least, sample[0]);
        most = std::max(most, sample[0]);
      }
      if (most - least >= span) seconds[first + i] = {true, rhythm_of(window)};
    }
  }
  return seconds;
}

void add_bouts(const std::vector<Second>& seconds, double start, const StepParameters& parameters,
               std::vector<SecondOnFoot>& found) {
  const auto cadence = [&](size_t i) { return seconds[i].rhythm.cadence; };
  const auto rhythmic = [&](size_t i) {
    return seconds[i].moving && seconds[i].rhythm.amplitude >= parameters.amplitude &&
           seconds[i].rhythm.regularity >= least_regularity;
  };
  const auto add = [&](size_t i, double steps) {
    found.push_back({start + static_cast<double>(i) + 0.5, steps});
  };
  size_t previous_end = 0;
  for (Range bout; bout.last < seconds.size();) {
    bout = {bout.last, bout.last + 1};
    if (!rhythmic(bout.first)) continue;
    double regularity = seconds[bout.first].rhythm.regularity;
    while (bout.last < seconds.size() && rhythmic(bout.last) &&
           std::abs(cadence(bout.last) - cadence(bout.last - 1)) <= greatest_change)
      regularity += seconds[bout.last++].rhythm.regularity;
    const auto length = static_cast<double>(bout.size());
    if (length < parameters.bout || regularity < length * parameters.regularity) continue;
    if (previous_end && static_cast<double>(bout.first - previous_end) <= parameters.pause) {
      for (size_t i = previous_end; i < bout.first; ++i) {
        if (seconds[i].moving) add(i, (cadence(previous_end - 1) + cadence(bout.first)) / 2);
      }
    }
    for (size_t i = bout.first; i < bout.last; ++i) add(i, cadence(i));
    previous_end = bout.last;
  }
}

}  // namespace

std::vector<SecondOnFoot> seconds_on_foot(Values time, Values total, double dt, double longest_step,
                                          const StepParameters& parameters) {
  const BandLimit limit(dt);
  std::vector<SecondOnFoot> found;
  for (const Range piece : pieces(time, longest_step)) {
    const Tenths tenths(limit, piece.of(time), piece.of(total, 3));
    add_bouts(seconds_of(tenths, parameters.span), time[piece.first], parameters, found);
  }
  return found;
}

}  // namespace jostle

#include "core/methods/features/movement.hpp"

#include "core/base/reduce.hpp"
#include "core/base/supervisor.hpp"
#include "core/signal/timing.hpp"

namespace jostle {
namespace {

// A mean absolute deviation costs a pass over its window, so it is computed for as few samples as
// possible. The window slides from there, and keeps its sums about the mean that was found. A
// change of the mean adds at most itself to the deviation, so those sums give an upper bound.
template <int W>
class Deviations {
 public:
  Deviations(Values time, Values magnitude, const MovementParameters& parameters)
      : time_(time), magnitude_(magnitude), parameters_(parameters) {}

  // Returns whether the deviation reaches the threshold. It is quickest beside the previous sample.
  JOSTLE_INLINE bool reaches(size_t sample) {
    if (window_.size() > 0 && (sample == window_.last || sample + 2 == window_.last)) {
      slide_to(sample);
      // The margin exceeds the rounding errors, so the bound never changes an answer.
      const double bound = distances_ + std::abs(differences_) + 1e-9 * handled_;
      if (bound < parameters_.threshold * static_cast<double>(window_.size())) return false;
    } else {
      window_ = {window_start(sample), sample + 1};
    }
    const Values recent = window_.of(magnitude_);
    const auto count = static_cast<double>(recent.size());
    level_ = simd::mean<W>(recent);
    distances_ = simd::distances_about<W>(recent, level_);
    differences_ = 0;
    handled_ = distances_ + count * level_;
    if ((work_ += recent.size()) > (1 << 22)) {
      work_ = 0;
      checkpoint();
    }
    return distances_ / count >= parameters_.threshold;
  }

 private:
  // `sign` is 1 for a sample that enters the window, and -1 for one that leaves it.
  JOSTLE_INLINE void count(size_t sample, double sign) {
    const double difference = magnitude_[sample] - level_;
    differences_ += sign * difference;
    distances_ += sign * std::abs(difference);
    handled_ += std::abs(difference);
  }

  JOSTLE_INLINE void slide_to(size_t sample) {
    auto& [first, last] = window_;
    if (sample == last) {
      count(last++, 1);
      while (first < sample && expired(first, sample)) count(first++, -1);
    } else {
      while (first > sample || (first > 0 && !expired(first - 1, sample))) count(--first, 1);
      count(--last, -1);
    }
  }

  bool expired(size_t i, size_t sample) const {
    return time_[i] <= time_[sample] - parameters_.window + edge_slack;
  }

  size_t window_start(size_t sample) const {
    size_t reach = 1;
    while (reach < sample && !expired(sample - reach, sample)) reach *= 2;
    size_t low = sample - std::min(reach, sample), high = sample;
    while (low < high) {
      const size_t middle = (low + high) / 2;
      if (expired(middle, sample)) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  Values time_, magnitude_;
  MovementParameters parameters_;
  Range window_;
  double level_ = 0, differences_ = 0, distances_ = 0, handled_ = 0;
  size_t work_ = 0;  // samples that were summed since the last checkpoint
};

}  // namespace

std::vector<Range> moving_periods(Values time, Values magnitude,
                                  const MovementParameters& parameters) {
  std::vector<Range> periods;
  const auto end_of_hold = [&](size_t reached) {
    const auto held = [&](double t) { return t - time[reached] <= parameters.hold + edge_slack; };
    size_t reach = 1;
    while (reached + reach < time.size() && held(time[reached + reach])) reach *= 2;
    const Values near = Range{reached + 1, std::min(reached + reach, time.size())}.of(time);
    return static_cast<size_t>(std::ranges::partition_point(near, held) - near.begin()) + reached +
           1;
  };
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    Deviations<W> deviations(time, magnitude, parameters);
    for (size_t i = 0; i < time.size(); ++i) {
      if (i % (1 << 16) == 0) checkpoint();
      if (!deviations.reaches(i)) continue;
      // The samples within the hold time are examined only when it ends, from the last backward.
      Range period{i, end_of_hold(i)};
      while (period.last < time.size() && i < period.last) {
        const size_t judged = std::exchange(i, period.last);
        size_t latest = i;
        while (latest > judged && !deviations.reaches(latest)) --latest;
        if (latest > judged) period.last = end_of_hold(latest);
      }
      periods.push_back(period);
      i = period.last;
    }
  });
  return periods;
}

std::vector<bool> moving_samples(Values time, Values magnitude, double longest_step,
                                 const MovementParameters& parameters) {
  std::vector<bool> moving(time.size());
  for (const Range& piece : pieces(time, longest_step)) {
    for (const Range& period : moving_periods(piece.of(time), piece.of(magnitude), parameters)) {
      for (size_t i = period.first; i < period.last; ++i) moving[piece.first + i] = true;
    }
  }
  return moving;
}

}  // namespace jostle

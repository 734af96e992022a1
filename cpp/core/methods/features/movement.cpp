#include "core/methods/features/movement.hpp"

#include "core/base/reduce.hpp"
#include "core/signal/timing.hpp"

namespace jostle {
namespace {

// Each mean absolute deviation costs a pass over its window, so it is computed for as few samples
// as possible.
template <int W>
class Deviations {
 public:
  Deviations(Values time, Values magnitude, const MovementParameters& parameters)
      : time_(time), magnitude_(magnitude), parameters_(parameters) {}

  // Returns the time of the last of `samples` whose deviation reaches the threshold, or `otherwise`
  // if none does.
  JOSTLE_INLINE double last_to_reach(Range samples, double otherwise) const {
    size_t first = window_start(samples.last - 1);
    for (size_t i = samples.last; i-- > samples.first;) {
      while (first > i || (first > 0 && !expired(first - 1, i))) --first;
      const Values recent = Range{first, i + 1}.of(magnitude_);
      const double distances = simd::distances_about<W>(recent, simd::mean<W>(recent));
      if (distances / static_cast<double>(recent.size()) >= parameters_.threshold) return time_[i];
    }
    return otherwise;
  }

  // Returns true only if none of `samples` can reach the threshold. A mean absolute deviation is at
  // most the RMS about any level.
  JOSTLE_INLINE bool surely_still(Range samples) const {
    const size_t latest_start = window_start(samples.last - 1);
    if (latest_start >= samples.first) return false;
    const Values all = Range{window_start(samples.first), samples.last}.of(magnitude_);
    return simd::squares_about<W>(all, simd::mean<W>(all)) <
           0.999 * parameters_.threshold * parameters_.threshold *
               static_cast<double>(samples.first + 1 - latest_start);
  }

 private:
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
};

}  // namespace

std::vector<bool> moving_samples(Values time, Values magnitude, double longest_step,
                                 const MovementParameters& parameters) {
  constexpr size_t run = 16;  // samples that are judged together
  std::vector<bool> moving(time.size());
  const std::vector<Range> parts = pieces(time, longest_step);
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    for (const Range& piece : parts) {
      const Values times = piece.of(time);
      const Deviations<W> deviations(times, piece.of(magnitude), parameters);
      double reached = -std::numeric_limits<double>::infinity();
      // The samples within the hold time are examined only when it ends, from the last one
      // backward.
      for (size_t i = 0, judged = 0; i < times.size(); ++i) {
        const auto held = [&] { return times[i] - reached <= parameters.hold + edge_slack; };
        if (i >= judged && !held()) {
          const Range ahead{i, std::min(i + run, times.size())};
          if (judged == i && i % run == 0 && deviations.surely_still(ahead)) {
            judged = ahead.last;
          } else {
            reached = deviations.last_to_reach({std::exchange(judged, i + 1), i + 1}, reached);
          }
        }
        if (held()) moving[piece.first + i] = true;
      }
    }
  });
  return moving;
}

}  // namespace jostle

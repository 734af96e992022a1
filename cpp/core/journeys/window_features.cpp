#include "core/journeys/window_features.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <deque>
#include <numeric>

#include "core/journeys/segment_summary.hpp"
#include "core/signal/band_limit.hpp"
#include "core/signal/timing.hpp"

namespace jostle {
namespace {

constexpr size_t length = SegmentSummary::length, hop = length / 2;
constexpr size_t reach = 3;     // segments on each side of a window's middle one
constexpr size_t block = 2048;  // samples at 30 Hz that are computed at a time
// s; such time steps occur when samples are stamped in bursts
constexpr double longest_bridged = 1;

// Every field of a SegmentSummary is a double, so one loop over this array averages them all.
using Numbers = std::array<double, sizeof(SegmentSummary) / sizeof(double)>;

double dot(const std::array<double, 9>& a, const std::array<double, 9>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

WindowFeatures features_of(double time, const SegmentSummary& mean) {
  const auto& [low, middle, high] = mean.covariances;
  WindowFeatures found{
      time,
      {},
      {std::ranges::max(mean.autocorrelations[0]), std::ranges::max(mean.autocorrelations[1])},
      {dot(low, low), dot(middle, middle), dot(high, high)},
      {dot(low, middle), dot(middle, high)},
      mean.unevenness};
  for (size_t band = 0; band < found.levels.size(); ++band)
    found.levels[band] = std::log(mean.powers[band] + SegmentSummary::least_power);
  return found;
}

// Takes the samples of one stretch in order, and keeps only as many as one window needs.
class Windows {
 public:
  Windows(const SegmentSummariser& summarise, std::vector<WindowFeatures>& found)
      : summarise_(summarise), found_(found) {}

  void add(const BandLimit& limit, Values time, Values linear) {
    for (size_t first = 0, total = limit.outputs(time); first < total; first += block) {
      const size_t held = times_.size(), count = std::min(block, total - first);
      vectors_.resize(3 * (held + count));
      limit.run(time, linear, first, Output(vectors_).subspan(3 * held));
      for (size_t i = first; i < first + count; ++i)
        times_.push_back(time[0] + static_cast<double>(i) / BandLimit::rate);
      take_segments();
    }
  }

  void finish() {
    while (next_ < segments_.size()) close_window();
  }

 private:
  struct Segment {
    double time;
    Numbers numbers;
  };

  void take_segments() {
    std::ptrdiff_t used = 0;
    for (size_t first = 0; first + length <= times_.size(); first += hop, used += hop) {
      segments_.push_back(
          {times_[first + hop], std::bit_cast<Numbers>(summarise_(&vectors_[3 * first]))});
      if (segments_.size() > next_ + reach) close_window();
    }
    times_.erase(times_.begin(), times_.begin() + used);
    vectors_.erase(vectors_.begin(), vectors_.begin() + 3 * used);
  }

  void close_window() {
    Numbers mean{};
    const double weight = 1 / static_cast<double>(segments_.size());
    for (const Segment& segment : segments_) {
      for (size_t i = 0; i < mean.size(); ++i) mean[i] += weight * segment.numbers[i];
    }
    found_.push_back(features_of(segments_[next_].time, std::bit_cast<SegmentSummary>(mean)));
    if (next_ < reach) {
      ++next_;
    } else {
      segments_.pop_front();
    }
  }

  const SegmentSummariser& summarise_;
  std::vector<WindowFeatures>& found_;
  std::vector<double> times_, vectors_;
  std::deque<Segment> segments_;
  size_t next_ = 0;  // the index of the next window's middle segment
};

}  // namespace

std::vector<WindowFeatures> window_features(Values time, Values linear, double dt,
                                            double longest_gap) {
  static const SegmentSummariser summarise;
  const BandLimit limit(dt);
  std::vector<WindowFeatures> found;
  for (const Range stretch : pieces(time, longest_gap)) {
    const Values times = stretch.of(time), vectors = stretch.of(linear, 3);
    Windows windows(summarise, found);
    for (const Range piece : pieces(times, longest_bridged))
      windows.add(limit, piece.of(times), piece.of(vectors, 3));
    windows.finish();
  }
  return found;
}

}  // namespace jostle

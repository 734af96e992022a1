#include "core/methods/features/features.hpp"

#include <algorithm>
#include <stdexcept>

#include "core/base/reduce.hpp"
#include "core/base/statistics.hpp"
#include "core/base/vector3.hpp"
#include "core/methods/features/spectral_peaks.hpp"
#include "core/signal/quaternion.hpp"
#include "core/signal/spline.hpp"
#include "core/signal/timing.hpp"
#include "core/sources/source.hpp"

namespace jostle {
namespace {

// For each moving sample, Parts holds a vector's magnitude and its components along and across the
// up direction.
class Parts {
 public:
  explicit Parts(size_t most) : most_(most), memory_(3 * most) {}

  Values magnitude() const { return memory_.subspan(0, size_); }
  Values vertical() const { return memory_.subspan(most_, size_); }
  Values horizontal() const { return memory_.subspan(2 * most_, size_); }

  // Rows of NaN are left out.
  void add(Values vectors, Values ups) {
    const size_t count = vectors.size() / 3;
    double* const length = memory_.data() + size_;
    double *const along = length + most_, *const across = along + most_;
    simd::dispatch([=]<int W>() JOSTLE_INLINE {
      for (size_t i = 0; i < count; ++i) {
        const Vector3 v = Vector3::at(vectors, i), up = Vector3::at(ups, i);
        const double component = v.dot(up);
        length[i] = v.length();
        along[i] = component;
        across[i] = (v - up * component).length();
      }
    });
    size_t kept = count;
    if (std::isnan(peak({length, count}))) {
      kept = 0;
      for (size_t i = 0; i < count; ++i) {
        if (std::isnan(length[i])) continue;
        for (double* part : {length, along, across}) part[kept] = part[i];
        ++kept;
      }
    }
    size_ += kept;
  }

 private:
  size_t most_, size_ = 0;
  Buffer memory_;
};

// Returns the steepest slope at which `vertical` crosses 1 g, or 0 if it never does.
double steepest_crossing(Values time, Values vertical) {
  return simd::dispatch([=]<int W>() JOSTLE_INLINE {
    std::int64_t steepest = 0;
    for (size_t i = 1; i < time.size(); ++i) {
      const double now = vertical[i], before = vertical[i - 1];
      // The signs differ if exactly one of the two is above 1 g.
      const std::int64_t crosses = (std::bit_cast<std::int64_t>(standard_gravity - now) ^
                                    std::bit_cast<std::int64_t>(standard_gravity - before)) >>
                                   63;
      const double slope = (now - before) / (time[i] - time[i - 1]);
      steepest = std::max(steepest, crosses & simd::magnitude_bits(slope));
    }
    return std::bit_cast<double>(steepest);
  });
}

class Hour {
 public:
  // At most `samples` may be added.
  Hour(const Motion& motion, SpectralPeaks& peaks, size_t samples)
      : motion_(motion), peaks_(peaks), accel_(samples), gyro_(motion.gyro.empty() ? 0 : samples) {}

  void add_still(double seconds) {
    recorded_ += seconds;
    inactive_.push_back(seconds);
  }

  void add_moving(Range period, double seconds) {
    recorded_ += seconds;
    moving_ += seconds;
    const Values time = period.of(motion_.time), up = period.of(motion_.up, 3);
    const size_t earlier = accel_.vertical().size();
    accel_.add(period.of(motion_.total, 3), up);
    if (!motion_.gyro.empty()) gyro_.add(period.of(motion_.gyro, 3), up);
    const Values vertical = accel_.vertical().subspan(earlier);
    if (vertical.size() < time.size()) throw std::invalid_argument("the acceleration holds NaN");
    crossing_jerk_ = std::max(crossing_jerk_, steepest_crossing(time, vertical));
    tilted_ += angle_travelled(up);
    tilting_seconds_ += time.back() - time.front();
    add_spectrum(time, vertical);
  }

  FeatureRow finish() {
    FeatureRow f;
    f.fill(undefined);
    f[0] = recorded_;
    if (!accel_.magnitude().empty()) describe_movement(f);
    f[29] = moving_ / recorded_;
    const Moments inactive = moments(inactive_);
    f[30] = inactive.variance;
    f[31] = inactive.mean;
    f[32] = interquartile_range(inactive_);
    if (f[32] > edge_slack) f[33] = f[30] / f[32];
    return f;
  }

 private:
  void add_spectrum(Values time, Values vertical) {
    if (!motion_.uneven) return peaks_.add(vertical);
    const std::vector<double> wanted = even_times(time, motion_.dt, motion_.longest_step);
    std::vector<double> even(wanted.size());
    spline(time, vertical, 1, motion_.longest_step, wanted, even);
    peaks_.add(even);
  }

  void describe_movement(FeatureRow& f) {
    const auto describe = [&](size_t first, Values signal) {
      const Moments described = moments(signal);
      f[first] = described.mean;
      f[first + 1] = described.variance;
      return described;
    };
    const Moments magnitude = describe(2, accel_.magnitude());
    f[4] = magnitude.kurtosis;
    f[5] = magnitude.skewness;
    const simd::Extremes range = simd::dispatch(
        [&]<int W>() JOSTLE_INLINE { return simd::extremes<W>(accel_.magnitude())[0]; });
    f[6] = range.least;
    f[7] = range.most;
    describe(8, gyro_.magnitude());
    const Moments horizontal = describe(10, accel_.horizontal()),
                  vertical = describe(12, accel_.vertical());
    describe(14, gyro_.horizontal());
    describe(16, gyro_.vertical());
    f[18] = correlation(accel_.vertical(), vertical, accel_.magnitude(), magnitude);
    f[19] = correlation(accel_.vertical(), vertical, accel_.horizontal(), horizontal);
    f[20] = interquartile_range(accel_.magnitude());
    f[21] = interquartile_range(gyro_.vertical());
    f[22] = interquartile_range(gyro_.horizontal());
    f[23] = crossing_jerk_ > 0 ? crossing_jerk_ : undefined;
    f[24] = tilting_seconds_ > 0 ? tilted_ / tilting_seconds_ : undefined;
    f[25] = moving_;
    std::ranges::copy(peaks_.take(), &f[26]);
  }

  const Motion& motion_;
  SpectralPeaks& peaks_;
  Parts accel_, gyro_;
  std::vector<double> inactive_;
  double recorded_ = 0, moving_ = 0, tilted_ = 0, tilting_seconds_ = 0, crossing_jerk_ = 0;
};

// A Period is consecutive samples without a gap that are all moving, or all still.
struct Period {
  size_t last;  // It starts where the period before it ends.
  bool moving;
};

std::vector<Period> periods_of(const Motion& motion, const MovementParameters& movement) {
  const Buffer magnitude(motion.time.size());
  for_blocks(magnitude.size(),
             [&](Range rows) { lengths(rows.of(motion.total, 3), 1, rows.of(Output(magnitude))); });
  std::vector<Period> periods;
  const auto extend = [&](size_t last, bool moving) {
    if (last > (periods.empty() ? 0 : periods.back().last)) periods.push_back({last, moving});
  };
  for (const Range& piece : pieces(motion.time, motion.longest_step)) {
    for (const Range& rows :
         moving_periods(piece.of(motion.time), piece.of(Values(magnitude)), movement)) {
      extend(piece.first + rows.first, false);
      extend(piece.first + rows.last, true);
    }
    extend(piece.last, false);
  }
  return periods;
}

}  // namespace

std::vector<FeatureRow> hourly_features(const Motion& motion, Values hours,
                                        const MovementParameters& movement, double resolution) {
  const Values time = motion.time;
  const std::vector<Period> periods = [&] {
    const Phase no_progress(0, 0);
    return periods_of(motion, movement);
  }();
  const auto follows_on = [&](size_t i) {
    return i > 0 && i < time.size() && time[i] - time[i - 1] <= motion.longest_step;
  };

  SpectralPeaks peaks(motion.dt, resolution);
  std::vector<FeatureRow> rows;
  auto period = periods.begin();
  for (size_t index = 0, i = 0; index < hours.size() / 2; ++index) {
    const double start = hours[2 * index], end = hours[2 * index + 1];
    const Values rest = time.subspan(i);
    const size_t opening = i;
    const size_t closing =
        i + static_cast<size_t>(std::ranges::lower_bound(rest, end - edge_slack) - rest.begin());
    Hour hour(motion, peaks, closing - opening);
    // A sample lasts until the next one, or for dt before a gap. The edge of an hour divides that
    // time exactly.
    while (i < closing) {
      if (period->last == i) ++period;
      const size_t first = std::exchange(i, std::min(period->last, closing));
      const double from = first == opening && follows_on(first) ? start : time[first];
      const double to = std::min(end, follows_on(i) ? time[i] : time[i - 1] + motion.dt);
      if (period->moving) {
        hour.add_moving({first, i}, to - from);
      } else {
        hour.add_still(to - from);
      }
    }
    rows.push_back(hour.finish());
    checkpoint(static_cast<double>(i) / static_cast<double>(time.size()));
  }
  return rows;
}

}  // namespace jostle

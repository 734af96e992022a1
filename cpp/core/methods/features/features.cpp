#include "core/methods/features/features.hpp"

#include <algorithm>

#include "core/base/reduce.hpp"
#include "core/base/statistics.hpp"
#include "core/base/vector3.hpp"
#include "core/methods/features/spectral_peaks.hpp"
#include "core/signal/spline.hpp"

namespace jostle {
namespace {

// For each moving sample, Parts holds a vector's magnitude and its components along and across the
// up direction.
struct Parts {
  std::vector<double> magnitude, vertical, horizontal;

  // Rows of NaN are left out.
  void add(Values vectors, Values ups) {
    const size_t first = magnitude.size(), count = vectors.size() / 3;
    for (auto* part : {&magnitude, &vertical, &horizontal}) part->resize(first + count);
    lengths(vectors, 1, Output(magnitude).subspan(first));
    simd::dispatch([&]<int W>() JOSTLE_INLINE {
      double* __restrict along = vertical.data() + first;
      double* __restrict across = horizontal.data() + first;
      for (size_t i = 0; i < count; ++i) {
        const Vector3 v = Vector3::at(vectors, i), up = Vector3::at(ups, i);
        along[i] = v.dot(up);
        across[i] = (v - up * along[i]).length();
      }
    });
    if (!std::isnan(peak(Values(magnitude).subspan(first)))) return;
    for (auto* part : {&magnitude, &vertical, &horizontal}) {
      const auto added = part->begin() + static_cast<std::ptrdiff_t>(first);
      part->erase(std::remove_if(added, part->end(), [](double x) { return std::isnan(x); }),
                  part->end());
    }
  }
};

class Hour {
 public:
  Hour(const Motion& motion, SpectralPeaks& peaks) : motion_(motion), peaks_(peaks) {}

  void add_still(double seconds) {
    recorded_ += seconds;
    inactive_.push_back(seconds);
  }

  void add_moving(Range period, double seconds) {
    recorded_ += seconds;
    moving_ += seconds;
    accel_.add(period.of(motion_.total, 3), period.of(motion_.up, 3));
    if (!motion_.gyro.empty()) gyro_.add(period.of(motion_.gyro, 3), period.of(motion_.up, 3));
    const Values vertical = Values(accel_.vertical).last(period.size());
    for (size_t i = period.first + 1; i < period.last; ++i) {
      const double step = motion_.time[i] - motion_.time[i - 1];
      const double now = vertical[i - period.first], before = vertical[i - period.first - 1];
      const bool crosses = (now > standard_gravity) != (before > standard_gravity);
      // The multiplication avoids a branch that the processor could not predict.
      crossing_jerk_ = std::max(crossing_jerk_, crosses * (std::abs(now - before) / step));
      tilted_ += Vector3::at(motion_.up, i).angle_to(Vector3::at(motion_.up, i - 1));
      tilting_seconds_ += step;
    }
    add_spectrum(period.of(motion_.time), vertical);
  }

  FeatureRow finish() {
    FeatureRow f;
    f.fill(undefined);
    f[0] = recorded_;
    if (!accel_.magnitude.empty()) describe_movement(f);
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
    const Moments magnitude = describe(2, accel_.magnitude);
    f[4] = magnitude.kurtosis;
    f[5] = magnitude.skewness;
    const simd::Extremes range = simd::extremes<2>(accel_.magnitude)[0];
    f[6] = range.least;
    f[7] = range.most;
    describe(8, gyro_.magnitude);
    const Moments horizontal = describe(10, accel_.horizontal),
                  vertical = describe(12, accel_.vertical);
    describe(14, gyro_.horizontal);
    describe(16, gyro_.vertical);
    f[18] = correlation(accel_.vertical, vertical, accel_.magnitude, magnitude);
    f[19] = correlation(accel_.vertical, vertical, accel_.horizontal, horizontal);
    f[20] = interquartile_range(accel_.magnitude);
    f[21] = interquartile_range(gyro_.vertical);
    f[22] = interquartile_range(gyro_.horizontal);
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

}  // namespace

std::vector<FeatureRow> hourly_features(const Motion& motion, Values hours,
                                        const MovementParameters& movement, double resolution) {
  const Values time = motion.time;
  std::vector<double> magnitude(time.size());
  lengths(motion.total, 1, magnitude);
  const std::vector<bool> moving = moving_samples(time, magnitude, motion.longest_step, movement);
  const auto follows_on = [&](size_t i) {
    return i > 0 && i < time.size() && time[i] - time[i - 1] <= motion.longest_step;
  };

  SpectralPeaks peaks(motion.dt, resolution);
  std::vector<FeatureRow> rows;
  for (size_t index = 0, i = 0; index < hours.size() / 2; ++index) {
    const double start = hours[2 * index], end = hours[2 * index + 1];
    const auto in_hour = [&](size_t sample) {
      return sample < time.size() && time[sample] < end - edge_slack;
    };
    Hour hour(motion, peaks);
    // A sample lasts until the next one, or for dt before a gap. The edge of an hour divides that
    // time exactly.
    for (const size_t opening = i; in_hour(i);) {
      const size_t first = i++;
      while (in_hour(i) && follows_on(i) && moving[i] == moving[first]) ++i;
      const double from = first == opening && follows_on(first) ? start : time[first];
      const double to = std::min(end, follows_on(i) ? time[i] : time[i - 1] + motion.dt);
      if (moving[first]) {
        hour.add_moving({first, i}, to - from);
      } else {
        hour.add_still(to - from);
      }
    }
    rows.push_back(hour.finish());
  }
  return rows;
}

}  // namespace jostle

// The gyroscope is integrated at every sample, and each sample is taken as the mean angular
// velocity over the time step before it. A Kalman filter corrects the result once for each block of
// samples. A smoother then corrects the earlier blocks with the information from the later ones.
// The samples of a block fill the SIMD lanes.
#include "core/signal/tilt.hpp"

#include <algorithm>
#include <vector>

#include "core/base/shared_values.hpp"
#include "core/base/supervisor.hpp"
#include "core/signal/rotation_lanes.hpp"
#include "core/signal/tilt_errors.hpp"

namespace jostle {
namespace {

using namespace tilt_errors;
using simd::Quaternions;
using simd::splat;
using simd::Vec;
using simd::Vectors;

constexpr double block_seconds = 0.25;
// A block has at least this many samples, which limits the smoother's memory at low rates.
constexpr size_t block_samples = 16;
constexpr double levelling_seconds = 2;
constexpr size_t checkpoint_blocks = 1 << 10, checkpoint_samples = 1 << 16;

struct Block {
  size_t last;  // its final sample, where the next block starts
  Step step;
};

// Returns `count` values from `first` on. Near the array's end they are in `spare`, padded with 0.
template <size_t count>
JOSTLE_INLINE inline const double* padded(Values all, size_t first, double (&spare)[count]) {
  if (first + count <= all.size()) [[likely]]
    return &all[first];
  std::fill(std::ranges::copy(all.subspan(first), spare).out, spare + count, 0);
  return spare;
}

// Writes the lanes to the rows from `first` on, as far as the array has them.
template <int W, size_t width, class Lanes>
JOSTLE_INLINE inline void store_rows(const Lanes& lanes, Output all, size_t first) {
  if ((first + W) * width <= all.size()) [[likely]]
    return lanes.store(&all[first * width]);
  double spare[W * width];
  lanes.store(spare);
  std::copy_n(spare, all.size() - first * width, &all[first * width]);
}

// Averages the first seconds of acceleration in the frame of the first sample, and returns the
// rotation that takes that mean to the z axis.
Quaternion first_attitude(Values time, Values total, Values gyro) {
  Quaternion since_start;
  Vector3 sum = Vector3::at(total, 0);
  for (size_t i = 1; i < time.size() && time[i] - time[0] < levelling_seconds + edge_slack; ++i) {
    since_start =
        since_start * Quaternion::from_turn(Vector3::at(gyro, i) * (time[i] - time[i - 1]));
    sum = sum + since_start.matrix() * Vector3::at(total, i);
  }
  const Vector3 axis = sum.cross({0, 0, 1});
  const double angle = sum.angle_to({0, 0, 1});
  return Quaternion::from_turn(axis.length() > 0 ? axis * (angle / axis.length())
                                                 : Vector3{angle, 0, 0});
}

class Filter {
 public:
  Filter(Values time, Values total, Values gyro, const TiltParameters& parameters)
      : time_(time),
        total_(total),
        gyro_(gyro),
        attitude_(first_attitude(time, total, gyro)),
        kalman_(parameters) {}

  const Quaternion& attitude() const { return attitude_; }

  // Integrates the block that starts at sample `first`, storing its attitudes, and then corrects.
  // It may overwrite the attitudes of a few later samples.
  template <int W>
  JOSTLE_INLINE void advance(size_t first, Output attitudes, Block& block) {
    const size_t last = block.last = end_of_block(first);
    const Vector3 first_force = attitude_.matrix() * Vector3::at(total_, first);
    const Vec<W> lanes = simd::tabulate<W>([](int lane) { return lane; });
    const Vec<W> end = splat<W>(time_[last]);
    const auto offset = Vectors<W>::splat(bias_);
    Vec<W> force[2]{splat<W>(first_force.x), splat<W>(first_force.y)};
    Vec<W> speed[2]{}, distance[2]{}, turning{};
    Vectors<W> swept[2]{};  // the integrals of the east and the north axis
    Quaternion reached = attitude_;
    for (size_t i = first + 1; i <= last; i += W) {
      double spare_time[W + 1], spare_gyro[3 * W], spare_total[3 * W];
      const double* const times = padded(time_, i - 1, spare_time);
      const Vec<W> now = simd::load<W>(times + 1);
      // The lanes beyond the block get a time step of zero, so they add nothing.
      const auto inside = simd::negative<W>(lanes - splat<W>(static_cast<double>(last + 1 - i)));
      const Vec<W> dt = simd::select<W>(inside, now - simd::load<W>(times), Vec<W>{});
      const auto rate = Vectors<W>::load(padded(gyro_, 3 * i, spare_gyro)) - offset;
      const auto q =
          Quaternions<W>::splat(reached) * Quaternions<W>::from_turns(rate * dt).running_products();
      store_rows<W, 4>(q, attitudes, i);
      reached = q.last();
      turning += rate.dot(rate) * dt;
      const auto measured = Vectors<W>::load(padded(total_, 3 * i, spare_total));
      const Vectors<W> axes[2]{q.east(), q.north()};
      JOSTLE_UNROLL
      for (size_t axis = 0; axis < 2; ++axis) {
        const Vec<W> next_force = axes[axis].dot(measured);
        const Vec<W> gained =
            (simd::shifted<W, 1>(force[axis], next_force) + next_force) * (dt / 2);
        speed[axis] += gained;
        // What is gained in a time step lasts from the middle of that step to the block's end.
        distance[axis] += gained * (end - now + dt / 2);
        swept[axis] = swept[axis] + axes[axis] * dt;
        force[axis] = next_force;
      }
    }

    const double seconds = time_[last] - time_[first];
    block.step.model = {seconds, {swept[1].sum() * -1, swept[0].sum()}};
    const Horizontal mean_velocity{velocity_[0] + simd::folded<W>(distance[0]) / seconds,
                                   velocity_[1] + simd::folded<W>(distance[1]) / seconds};
    const Errors errors = kalman_.correct(mean_velocity, simd::folded<W>(turning), block.step);
    attitude_ =
        (Quaternion::from_turn({-errors[lean + 1], errors[lean], 0}) * reached).normalised();
    for (size_t i = 0; i < 2; ++i) velocity_[i] += simd::folded<W>(speed[i]) + errors[velocity + i];
    bias_ = bias_ + bias_of(errors);
  }

 private:
  // The search starts from the size of the previous block, which is nearly always right.
  size_t end_of_block(size_t first) {
    const auto goes_on = [&](size_t i) {
      return i + 1 < time_.size() &&
             (i - first < block_samples || time_[i] - time_[first] < block_seconds - edge_slack);
    };
    size_t last = std::min(first + block_size_, time_.size() - 1);
    while (goes_on(last)) ++last;
    while (!goes_on(last - 1)) --last;
    block_size_ = last - first;
    return last;
  }

  Values time_, total_, gyro_;
  Quaternion attitude_;
  Horizontal velocity_{};
  Vector3 bias_;
  Kalman kalman_;
  size_t block_size_ = block_samples;
};

// Writes the error of the lean at each sample to `leans`, as the rotation vector that removes it.
JOSTLE_INLINE inline void smooth(Values time, const std::vector<Block>& blocks, Output leans) {
  Errors adjoint{};
  Horizontal later{};
  for (size_t index = blocks.size(); index-- > 0;) {
    const auto& [last, step] = blocks[index];
    const size_t first = index ? blocks[index - 1].last : 0;
    const Horizontal start = step.smooth(adjoint);
    Horizontal slope;
    for (size_t i = 0; i < 2; ++i)
      slope[i] = (step.lean_fed_back[i] + later[i] - start[i]) / step.model.seconds;
    for (size_t i = first + 1; i <= last; ++i) {
      const double since = time[i] - time[first];
      Vector3{-(start[1] + slope[1] * since), start[0] + slope[0] * since, 0}.put(leans, i);
    }
    later = start;
    if (index % checkpoint_blocks == 0) checkpoint();
  }
  Vector3{-later[1], later[0], 0}.put(leans, 0);
}

// `attitude` is working memory, unless `keep_attitude` is set.
void filter_and_smooth(Values time, Values total, Values gyro, const TiltParameters& parameters,
                       Output up, Output attitude, bool keep_attitude) {
  if (time.empty()) return;
  Filter filter(time, total, gyro, parameters);
  filter.attitude().put(attitude, 0);
  std::vector<Block> blocks;
  blocks.reserve(time.size() / block_samples + 1);
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    for (size_t first = 0; first + 1 < time.size(); first = blocks.back().last) {
      filter.advance<W>(first, attitude, blocks.emplace_back());
      if (blocks.size() % checkpoint_blocks == 0) checkpoint();
    }
  });
  simd::dispatch([&]<int W>() JOSTLE_INLINE { smooth(time, blocks, up); });
  simd::dispatch([=]<int W>() JOSTLE_INLINE {
    for (size_t i = 0; i < time.size(); i += W) {
      double spare_turns[3 * W], spare_attitudes[4 * W];
      const auto turns = Vectors<W>::load(padded(up, 3 * i, spare_turns));
      const auto q = Quaternions<W>::from_turns(turns) *
                     Quaternions<W>::load(padded(attitude, 4 * i, spare_attitudes));
      store_rows<W, 3>(q.up(), up, i);
      if (keep_attitude) store_rows<W, 4>(q, attitude, i);
      if (i % checkpoint_samples == 0) checkpoint();
    }
  });
}

}  // namespace

void tilt(Values time, Values total, Values gyro, const TiltParameters& parameters, Output up,
          Output attitude) {
  filter_and_smooth(time, total, gyro, parameters, up, attitude, true);
}

void tilt(Values time, Values total, Values gyro, const TiltParameters& parameters, Output up) {
  filter_and_smooth(time, total, gyro, parameters, up, Buffer(4 * time.size()), false);
}

}  // namespace jostle

// The gyroscope is integrated at every sample, and each sample is taken as the mean angular
// velocity over the time step before it. An error-state Kalman filter runs once for each block of
// samples. Its states are the errors of tilt (2, called lean here), horizontal velocity (2) and
// gyroscope bias (3). A modified Bryson-Frazier smoother then corrects the earlier blocks with the
// information from the later ones.
#include "core/signal/tilt.hpp"

#include <vector>

#include "core/base/matrix.hpp"
#include "core/base/simd.hpp"
#include "core/signal/quaternion.hpp"

namespace jostle {
namespace {

constexpr double block_seconds = 0.25;
// A block has at least this many samples, which limits the smoother's memory at low rates.
constexpr size_t block_samples = 16;
constexpr double levelling_seconds = 2;
constexpr double first_lean = 0.5;  // rad, the uncertainty after levelling
constexpr double first_speed = 1;   // m/s

// These are the positions of the three errors in the state vector, and its size.
constexpr size_t lean = 0, velocity = 2, bias = 4, states = 7;
using Errors = Matrix<states, 1>;
using Covariance = Matrix<states, states>;
using Horizontal = Matrix<2, 1>;

// The filter needs these results of the integration over one block.
struct Block {
  size_t last;  // its final sample, where the next block starts
  double seconds;
  Matrix<2, 3> lean_per_bias;

  Covariance transition() const {
    Covariance f;
    for (size_t i = 0; i < states; ++i) f[i][i] = 1;
    for (size_t i = 0; i < 2; ++i) {
      f[velocity + i][lean + i] = standard_gravity * seconds;
      for (size_t j = 0; j < 3; ++j) {
        f[lean + i][bias + j] = lean_per_bias[i][j];
        f[velocity + i][bias + j] = standard_gravity * seconds / 2 * lean_per_bias[i][j];
      }
    }
    return f;
  }

  // Maps the errors at the block's start to the error of its mean velocity.
  Matrix<2, states> observation() const {
    Matrix<2, states> h;
    for (size_t i = 0; i < 2; ++i) {
      h[i][lean + i] = standard_gravity * seconds / 2;
      h[i][velocity + i] = 1;
      for (size_t j = 0; j < 3; ++j)
        h[i][bias + j] = standard_gravity * seconds / 6 * lean_per_bias[i][j];
    }
    return h;
  }
};

// The smoother needs these results of one filter step.
struct Step {
  Block block;
  Matrix<2, states> lean_covariance;  // before the update
  Matrix<states, 2> gain;
  Horizontal weighted_residual, lean_fed_back;
};

// Returns the small rotation that removes a tilt error.
Quaternion levelling(const Horizontal& error) {
  return Quaternion::from_turn({-error[1][0], error[0][0], 0});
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
        parameters_(parameters),
        attitude_(first_attitude(time, total, gyro)) {
    for (size_t i = 0; i < states; ++i) {
      const double sd = i < velocity ? first_lean : i < bias ? first_speed : parameters.bias;
      covariance_[i][i] = sd * sd;
    }
  }

  const Quaternion& attitude() const { return attitude_; }

  // Integrates the block that starts at sample `first`, storing its attitudes, and then corrects.
  JOSTLE_INLINE Step advance(size_t first, Output attitudes) {
    Quaternion q = attitude_;
    Vector3 speed = velocity_, distance, east, north;
    Vector3 force = q.matrix() * Vector3::at(total_, first);
    double turning = 0;
    size_t i = first;
    while (i + 1 < time_.size() &&
           (i - first < block_samples || time_[i] - time_[first] < block_seconds - edge_slack)) {
      ++i;
      const double dt = time_[i] - time_[i - 1];
      const Vector3 rate = Vector3::at(gyro_, i) - bias_;
      q = q * Quaternion::from_turn(rate * dt);
      q.put(attitudes, i);
      const Matrix3 rotation = q.matrix();
      const Vector3 next_force = rotation * Vector3::at(total_, i);
      const Vector3 gained = (force + next_force) * (dt / 2);
      distance = distance + (speed + gained * 0.5) * dt;
      speed = speed + gained;
      east = east + rotation.x * dt;
      north = north + rotation.y * dt;
      turning += rate.dot(rate) * dt;
      force = next_force;
    }
    attitude_ = q;
    velocity_ = {speed.x, speed.y, 0};
    const Block block{
        i, time_[i] - time_[first], {{{{-north.x, -north.y, -north.z}, {east.x, east.y, east.z}}}}};
    return correct(block, Horizontal{{{{distance.x}, {distance.y}}}} * (1 / block.seconds),
                   turning);
  }

 private:
  JOSTLE_INLINE Step correct(const Block& block, const Horizontal& mean_velocity, double turning) {
    const auto square = [](double x) { return x * x; };
    const Matrix<2, states> observation = block.observation();
    const Matrix<2, states> observed = observation * covariance_;
    Matrix<2, 2> residual_covariance = observed * observation.transposed();
    for (size_t i = 0; i < 2; ++i)
      residual_covariance[i][i] += square(parameters_.velocity_noise) / block.seconds;
    const Matrix<2, 2> weight = inverse(residual_covariance);
    const Matrix<states, 2> gain = observed.transposed() * weight;
    const Covariance transition = block.transition();
    const Errors errors = transition * (gain * mean_velocity) * -1;
    const Step step{block,
                    {{covariance_[lean], covariance_[lean + 1]}},
                    gain,
                    weight * mean_velocity * -1,
                    {{errors[lean], errors[lean + 1]}}};

    covariance_ = transition * (covariance_ - gain * observed) * transition.transposed();
    covariance_ = (covariance_ + covariance_.transposed()) * 0.5;
    for (size_t i = lean; i < velocity; ++i) {
      covariance_[i][i] += square(parameters_.gyro_noise) * block.seconds +
                           square(parameters_.scale_error) * turning;
    }
    for (size_t i = bias; i < states; ++i)
      covariance_[i][i] += square(parameters_.bias_drift) * block.seconds;

    attitude_ = (levelling(step.lean_fed_back) * attitude_).normalised();
    velocity_ = velocity_ + Vector3{errors[velocity][0], errors[velocity + 1][0], 0};
    bias_ = bias_ + Vector3{errors[bias][0], errors[bias + 1][0], errors[bias + 2][0]};
    return step;
  }

  Values time_, total_, gyro_;
  TiltParameters parameters_;
  Quaternion attitude_;
  Vector3 velocity_, bias_;
  Covariance covariance_;
};

JOSTLE_INLINE inline void filter_and_smooth(Values time, Values total, Values gyro,
                                            const TiltParameters& parameters, Output up,
                                            Output attitude) {
  Filter filter(time, total, gyro, parameters);
  filter.attitude().put(attitude, 0);
  std::vector<Step> steps;
  steps.reserve(time.size() / block_samples + 1);
  for (size_t first = 0; first + 1 < time.size(); first = steps.back().block.last) {
    steps.push_back(filter.advance(first, attitude));
  }

  const auto finish = [&](size_t i, const Horizontal& error) {
    const Quaternion q = levelling(error) * Quaternion::at(attitude, i);
    q.put(attitude, i);
    q.matrix().z.put(up, i);
  };
  Errors adjoint;
  Horizontal later_error;
  for (size_t index = steps.size(); index-- > 0;) {
    const Step& step = steps[index];
    adjoint = step.block.transition().transposed() * adjoint;
    adjoint = adjoint + step.block.observation().transposed() *
                            (step.weighted_residual - step.gain.transposed() * adjoint);
    const Horizontal start_error = step.lean_covariance * adjoint;
    const Horizontal slope =
        (step.lean_fed_back + later_error - start_error) * (1 / step.block.seconds);
    const size_t first = index ? steps[index - 1].block.last : 0;
    for (size_t i = first + 1; i <= step.block.last; ++i)
      finish(i, start_error + slope * (time[i] - time[first]));
    later_error = start_error;
  }
  finish(0, later_error);
}

}  // namespace

void tilt(Values time, Values total, Values gyro, const TiltParameters& parameters, Output up,
          Output attitude) {
  if (time.empty()) return;
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    filter_and_smooth(time, total, gyro, parameters, up, attitude);
  });
}

}  // namespace jostle

// This is the error-state Kalman filter of the tilt, which runs once for each block of samples, and
// its smoother. The states are the errors of tilt (2, called lean here), horizontal velocity (2)
// and gyroscope bias (3). The matrices of the model are mostly zeros, so they are written as
// functions.
#pragma once

#include <array>

#include "core/base/simd.hpp"
#include "core/base/vector3.hpp"
#include "core/signal/tilt.hpp"

namespace jostle::tilt_errors {

// These are the positions of the three errors in the state vector, and its size.
inline constexpr size_t lean = 0, velocity = 2, bias = 4, states = 7;
using Errors = std::array<double, states>;
using Horizontal = std::array<double, 2>;

JOSTLE_INLINE inline Vector3 bias_of(const Errors& e) {
  return {e[bias], e[bias + 1], e[bias + 2]};
}

JOSTLE_INLINE inline double dot(const Errors& a, const Errors& b) {
  return (a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3]) + bias_of(a).dot(bias_of(b));
}

// A Model says what becomes of the errors during one block.
struct Model {
  double seconds;
  std::array<Vector3, 2> lean_per_bias;

  // Maps the errors at the block's start to those at its end. This is the transition matrix.
  JOSTLE_INLINE Errors carried(Errors e) const {
    for (size_t i = 0; i < 2; ++i) {
      const double drift = lean_per_bias[i].dot(bias_of(e));
      e[velocity + i] += leak() * (e[lean + i] + drift / 2);
      e[lean + i] += drift;
    }
    return e;
  }

  // Maps the errors at the block's start to one axis of the error of its mean velocity. This is a
  // row of the observation matrix.
  JOSTLE_INLINE double observed(const Errors& e, size_t axis) const {
    const double drift = lean_per_bias[axis].dot(bias_of(e));
    return e[velocity + axis] + leak() / 2 * e[lean + axis] + leak() / 6 * drift;
  }

  // These multiply by the transposes of the two matrices. The second adds its product to `e`.
  JOSTLE_INLINE Errors carried_back(Errors e) const {
    for (size_t i = 0; i < 2; ++i) {
      add_to_bias(e, lean_per_bias[i] * (e[lean + i] + leak() / 2 * e[velocity + i]));
      e[lean + i] += leak() * e[velocity + i];
    }
    return e;
  }
  JOSTLE_INLINE void add_observed_back(Errors& e, size_t axis, double value) const {
    e[lean + axis] += leak() / 2 * value;
    e[velocity + axis] += value;
    add_to_bias(e, lean_per_bias[axis] * (leak() / 6 * value));
  }

 private:
  // Returns the speed in m/s that one radian of lean builds up.
  JOSTLE_INLINE double leak() const { return standard_gravity * seconds; }

  JOSTLE_INLINE static void add_to_bias(Errors& e, const Vector3& more) {
    e[bias] += more.x;
    e[bias + 1] += more.y;
    e[bias + 2] += more.z;
  }
};

// The smoother needs these results of one filter step.
struct Step {
  Model model;
  std::array<Errors, 2> lean_covariance;  // before the update
  std::array<Errors, 2> gain;             // for each axis of the mean velocity
  Horizontal weighted_residual, lean_fed_back;

  // Takes the adjoint of a modified Bryson-Frazier smoother from the block's end to its start, and
  // returns the error of the lean there.
  JOSTLE_INLINE Horizontal smooth(Errors& adjoint) const {
    const Errors later = adjoint = model.carried_back(adjoint);
    for (size_t i = 0; i < 2; ++i)
      model.add_observed_back(adjoint, i, weighted_residual[i] - dot(gain[i], later));
    return {dot(lean_covariance[0], adjoint), dot(lean_covariance[1], adjoint)};
  }
};

class Kalman {
 public:
  explicit Kalman(const TiltParameters& parameters) : parameters_(parameters) {
    constexpr double first_lean = 0.5;  // rad, the uncertainty after levelling
    constexpr double first_speed = 1;   // m/s
    for (size_t i = 0; i < states; ++i)
      covariance_[i][i] = square(i < velocity ? first_lean
                                 : i < bias   ? first_speed
                                              : parameters.bias);
  }

  // Takes the block's mean velocity for an error, and fills in `step`, which has its model. Returns
  // the corrections at the block's end. `turning` is the integral of the squared rotation rate.
  JOSTLE_INLINE Errors correct(const Horizontal& mean_velocity, double turning, Step& step) {
    const Model model = step.model;
    std::array<Errors, 2> observed, gain;
    JOSTLE_UNROLL
    for (size_t i = 0; i < 2 * states; ++i)
      observed[i % 2][i / 2] = model.observed(covariance_[i / 2], i % 2);
    // The residual's covariance is [[a, b], [b, c]], and the weights are its inverse.
    const double noise = square(parameters_.velocity_noise) / model.seconds;
    const double a = model.observed(observed[0], 0) + noise, b = model.observed(observed[0], 1),
                 c = model.observed(observed[1], 1) + noise;
    const double scale = 1 / (a * c - b * b);
    const auto weighted = [&](double x, double y) JOSTLE_INLINE {
      return Horizontal{(c * x - b * y) * scale, (a * y - b * x) * scale};
    };
    Errors update;
    JOSTLE_UNROLL
    for (size_t i = 0; i < states; ++i) {
      const Horizontal row = weighted(observed[0][i], observed[1][i]);
      gain[0][i] = row[0];
      gain[1][i] = row[1];
      update[i] = -(row[0] * mean_velocity[0] + row[1] * mean_velocity[1]);
    }
    const Errors corrections = model.carried(update);
    step.lean_covariance = {covariance_[lean], covariance_[lean + 1]};
    step.gain = gain;
    step.weighted_residual = weighted(-mean_velocity[0], -mean_velocity[1]);
    step.lean_fed_back = {corrections[lean], corrections[lean + 1]};

    set_symmetric([&](size_t i, size_t j) JOSTLE_INLINE {
      return covariance_[i][j] - gain[0][i] * observed[0][j] - gain[1][i] * observed[1][j];
    });
    predict(model, turning);
    return corrections;
  }

 private:
  using Covariance = std::array<Errors, states>;

  static double square(double x) { return x * x; }

  // Only the upper triangle is computed, so rounding cannot make the covariance asymmetric.
  template <class Element>
  JOSTLE_INLINE void set_symmetric(Element element) {
    JOSTLE_UNROLL
    for (size_t i = 0; i < states; ++i) {
      JOSTLE_UNROLL
      for (size_t j = i; j < states; ++j) covariance_[j][i] = covariance_[i][j] = element(i, j);
    }
  }

  JOSTLE_INLINE void predict(const Model& model, double turning) {
    Covariance half, whole;
    JOSTLE_UNROLL
    for (size_t i = 0; i < states; ++i) {
      const Errors column = model.carried(covariance_[i]);
      JOSTLE_UNROLL
      for (size_t j = 0; j < states; ++j) half[j][i] = column[j];
    }
    JOSTLE_UNROLL
    for (size_t i = 0; i < states; ++i) whole[i] = model.carried(half[i]);
    set_symmetric([&](size_t i, size_t j) JOSTLE_INLINE { return whole[i][j]; });
    for (size_t i = lean; i < velocity; ++i) {
      covariance_[i][i] += square(parameters_.gyro_noise) * model.seconds +
                           square(parameters_.scale_error) * turning;
    }
    for (size_t i = bias; i < states; ++i)
      covariance_[i][i] += square(parameters_.bias_drift) * model.seconds;
  }

  TiltParameters parameters_;
  Covariance covariance_{};
};

}  // namespace jostle::tilt_errors

#include "core/stages/calibration_fit.hpp"

#include <set>
#include <utility>

namespace jostle {
namespace {

// For a fit of each axis, the poses must reach this many g on both of its sides.
constexpr double axis_reach = 0.3;
// Beyond this condition number, the poses do not determine three offsets and three gains.
constexpr double worst_condition = 100;

constexpr size_t unknowns = 6;
using Six = std::array<double, unknowns>;

// This is the least-squares problem of six unknowns, to which equations are added one at a time.
class NormalEquations {
 public:
  void add(const Six& factors, double target = 0) {
    for (size_t i = 0; i < unknowns; ++i) {
      for (size_t j = 0; j < unknowns; ++j) matrix_[i][j] += factors[i] * factors[j];
      targets_[i] += factors[i] * target;
    }
  }

  struct Solution {
    Six values;
    double condition;  // the ratio of the equations' largest and smallest singular value
  };

  // Solves by the eigenvectors. A direction that the equations do not determine stays at zero.
  Solution solve() const {
    auto matrix = matrix_;
    const auto vectors = diagonalise(matrix);
    Six eigenvalues, values{};
    for (size_t i = 0; i < unknowns; ++i) eigenvalues[i] = matrix[i][i];
    const auto [least, most] = std::ranges::minmax(eigenvalues);
    for (size_t i = 0; i < unknowns; ++i) {
      if (!(eigenvalues[i] > 1e-15 * most)) continue;
      double along = 0;
      for (size_t j = 0; j < unknowns; ++j) along += vectors[i][j] * targets_[j];
      for (size_t j = 0; j < unknowns; ++j) values[j] += vectors[i][j] * along / eigenvalues[i];
    }
    return {values, least > 0 ? std::sqrt(most / least) : std::numeric_limits<double>::infinity()};
  }

 private:
  using Square = std::array<Six, unknowns>;

  // Makes a symmetric matrix diagonal by Jacobi's rotations, and returns its eigenvectors as rows.
  // The error is squared in each sweep, so twelve sweeps are more than enough.
  static Square diagonalise(Square& matrix) {
    Square vectors{};
    for (size_t i = 0; i < unknowns; ++i) vectors[i][i] = 1;
    for (int sweep = 0; sweep < 12; ++sweep) {
      for (size_t p = 0; p < unknowns; ++p) {
        for (size_t q = p + 1; q < unknowns; ++q) {
          if (std::abs(matrix[p][q]) <= 1e-20 * std::abs(matrix[p][p] + matrix[q][q])) continue;
          const double angle = std::atan(2 * matrix[p][q] / (matrix[q][q] - matrix[p][p])) / 2;
          const auto rotate = [c = std::cos(angle), s = std::sin(angle)](double& a, double& b) {
            b = s * std::exchange(a, c * a - s * b) + c * b;
          };
          for (size_t k = 0; k < unknowns; ++k) rotate(matrix[k][p], matrix[k][q]);
          for (size_t k = 0; k < unknowns; ++k) rotate(matrix[p][k], matrix[q][k]);
          for (size_t k = 0; k < unknowns; ++k) rotate(vectors[p][k], vectors[q][k]);
        }
      }
    }
    return vectors;
  }

  Square matrix_{};
  Six targets_{};
};

// Returns whether the poses differ enough to fit an offset and a gain for each axis.
bool covers_the_sphere(const StillWindows& still) {
  Pose least{}, most{};
  std::set<Pose> distinct;  // A night in one pose counts once.
  still.for_each([&](Pose pose) {
    for (size_t axis = 0; axis < 3; ++axis) {
      least[axis] = std::min(least[axis], pose[axis]);
      most[axis] = std::max(most[axis], pose[axis]);
      pose[axis] = std::nearbyint(pose[axis] * 5) / 5;
    }
    distinct.insert(pose);
  });
  if (std::ranges::max(least) > -axis_reach || std::ranges::min(most) < axis_reach) return false;
  NormalEquations equations;
  for (const auto& [x, y, z] : distinct) equations.add({x, y, z, x * x, y * y, z * z});
  return distinct.size() >= unknowns && equations.solve().condition < worst_condition;
}

// In the next functions, the offset of `fit` is in g.
Pose corrected(Pose pose, const Calibration& fit) {
  for (size_t axis = 0; axis < 3; ++axis)
    pose[axis] = (pose[axis] + fit.offset[axis]) * fit.gain[axis];
  return pose;
}

// This is the method of Gauss and Newton.
void fit_each_axis(const StillWindows& still, Calibration& fit) {
  for (int round = 0; round < 20; ++round) {
    NormalEquations equations;
    still.for_each([&](const Pose& pose) {
      const Pose point = corrected(pose, fit);
      const double modulus = length_of(point);
      Six slopes;
      for (size_t axis = 0; axis < 3; ++axis) {
        slopes[axis] = point[axis] / modulus * fit.gain[axis];
        slopes[3 + axis] = point[axis] / modulus * (pose[axis] + fit.offset[axis]);
      }
      equations.add(slopes, 1 - modulus);
    });
    const Six change = equations.solve().values;
    for (size_t axis = 0; axis < 3; ++axis) {
      fit.offset[axis] += change[axis];
      fit.gain[axis] += change[3 + axis];
    }
    if (std::ranges::all_of(change, [](double x) { return std::abs(x) < 1e-12; })) return;
  }
}

void fit_one_gain(const StillWindows& still, Calibration& fit) {
  double sum = 0, squares = 0;
  still.for_each([&](const Pose& pose) {
    const double modulus = length_of(pose);
    sum += modulus;
    squares += modulus * modulus;
  });
  fit.gain.fill(sum / squares);
}

double rms_error(const StillWindows& still, const Calibration& fit) {
  double squares = 0;
  still.for_each([&](const Pose& pose) {
    const double error = length_of(corrected(pose, fit)) - 1;
    squares += error * error;
  });
  return std::sqrt(squares / fit.still_periods);
}

}  // namespace

std::optional<Calibration> fit_to_sphere(const StillWindows& still) {
  Calibration fit;
  still.for_each([&](const Pose&) { ++fit.still_periods; });
  if (fit.still_periods == 0) return {};
  fit.error_before = rms_error(still, fit);
  if (covers_the_sphere(still)) {
    fit.per_axis = 1;
    fit_each_axis(still, fit);
  } else {
    fit_one_gain(still, fit);
  }
  fit.error_after = rms_error(still, fit);
  for (double& offset : fit.offset) offset *= standard_gravity;
  return fit;
}

}  // namespace jostle

// These small matrices of fixed size serve the Kalman filter.
#pragma once

#include <array>

#include "core/base/samples.hpp"

namespace jostle {

template <size_t R, size_t C>
struct Matrix {
  std::array<std::array<double, C>, R> rows{};

  std::array<double, C>& operator[](size_t row) { return rows[row]; }
  const std::array<double, C>& operator[](size_t row) const { return rows[row]; }

  // Returns the matrix that holds element(i, j) in row i and column j.
  template <size_t Height, size_t Width, class Element>
  static Matrix<Height, Width> tabulate(Element element) {
    Matrix<Height, Width> result;
    for (size_t i = 0; i < Height; ++i) {
      for (size_t j = 0; j < Width; ++j) result[i][j] = element(i, j);
    }
    return result;
  }

  Matrix<C, R> transposed() const {
    return tabulate<C, R>([&](size_t i, size_t j) { return rows[j][i]; });
  }
  Matrix operator+(const Matrix& other) const {
    return tabulate<R, C>([&](size_t i, size_t j) { return rows[i][j] + other[i][j]; });
  }
  Matrix operator-(const Matrix& other) const {
    return tabulate<R, C>([&](size_t i, size_t j) { return rows[i][j] - other[i][j]; });
  }
  Matrix operator*(double factor) const {
    return tabulate<R, C>([&](size_t i, size_t j) { return rows[i][j] * factor; });
  }
  template <size_t K>
  Matrix<R, K> operator*(const Matrix<C, K>& other) const {
    return tabulate<R, K>([&](size_t i, size_t j) {
      double sum = 0;
      for (size_t k = 0; k < C; ++k) sum += rows[i][k] * other[k][j];
      return sum;
    });
  }
};

// Returns the inverse of `m`, which must not be singular.
inline Matrix<2, 2> inverse(const Matrix<2, 2>& m) {
  return Matrix<2, 2>{{{{m[1][1], -m[0][1]}, {-m[1][0], m[0][0]}}}} *
         (1 / (m[0][0] * m[1][1] - m[0][1] * m[1][0]));
}

}  // namespace jostle

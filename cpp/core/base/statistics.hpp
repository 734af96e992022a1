// These are descriptive statistics. A statistic of too few values is NaN.
#pragma once

#include <array>

#include "core/base/quantiles.hpp"

namespace jostle {

// Returns the largest absolute value. It is NaN or infinite if any value is.
double peak(Values values);

// Writes the magnitude of each vector, multiplied by `scale`.
void lengths(Values vectors, double scale, Output out);

// Returns the smallest squared length of any row, or infinity if there are no rows. A row has three
// or four values. The name does not refer to least-squares fitting.
double least_square(Values rows, size_t width);

// Scales each vector to length 1. A zero vector becomes the z axis. `out` may be `vectors`.
void directions(Values vectors, Output out);

// Measures the slowly changing part of the vectors, such as gravity. It takes up to `stretches`
// evenly spaced windows of `size` vectors each, and returns the three quartiles of the magnitudes
// of the windows' mean vectors.
std::array<double, 3> steady_lengths(Values vectors, size_t size, size_t stretches);

// Returns the minimum, first quartile, median, mean, third quartile and maximum.
std::array<double, 6> six_numbers(Values values);

// These are population moments (divided by n). Skewness and kurtosis are NaN if the variance is
// only rounding error.
struct Moments {
  double mean = undefined, variance = undefined, skewness = undefined, kurtosis = undefined;
};

Moments moments(Values values);
// These return Pearson's correlation coefficient, or NaN if a variance is only rounding error.
double correlation(Values a, const Moments& of_a, Values b, const Moments& of_b);
inline double correlation(Values a, Values b) { return correlation(a, moments(a), b, moments(b)); }

}  // namespace jostle

// Descriptive statistics. A statistic of too few values is NaN.
#pragma once

#include <array>

#include "core/samples.hpp"

namespace jostle {

// The largest magnitude; NaN or infinite if any value is.
double peak(Values values);

void lengths(Values vectors, double scale, Output out);

// Interpolated as NumPy does. Reorders `values`.
double quantile(Output values, double share);
double interquartile_range(Output values);

// Minimum, first quartile, median, mean, third quartile and maximum. Reorders `values`.
std::array<double, 6> six_numbers(Output values);

// Of a population. Skewness and kurtosis are NaN where the spread is only rounding.
struct Moments {
  double mean = undefined, variance = undefined, skewness = undefined, kurtosis = undefined;
};

Moments moments(Values values);
double correlation(Values a, Values b);

}  // namespace jostle

// Computes exact quantiles, interpolated as NumPy does. The input is not changed, and a long input
// is not copied whole.
#pragma once

#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

// A quantile lies between these two neighbours among the sorted values.
struct Neighbours {
  double below = undefined, above = undefined;
  double fraction = 0;  // of the distance from `below` to `above`

  double between() const { return fraction == 0 ? below : below + fraction * (above - below); }
};

// Returns the neighbours of each quantile. `shares` are increasing probabilities from 0 to 1. The
// neighbours are NaN if there are no values.
std::vector<Neighbours> quantile_neighbours(Values values, std::initializer_list<double> shares);

// Returns the quantile for a probability from 0 to 1.
inline double quantile(Values values, double share) {
  return quantile_neighbours(values, {share})[0].between();
}

inline double interquartile_range(Values values) {
  const auto quartiles = quantile_neighbours(values, {0.25, 0.75});
  return quartiles[1].between() - quartiles[0].between();
}

}  // namespace jostle

// These functions do k-means in one dimension. The values increase, so every cluster is a run of
// consecutive values.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

// Finds the clustering with the smallest sum of squares. Returns the index at which each cluster
// starts, and then values.size(). It needs 1 <= clusters <= values.size().
std::vector<std::int64_t> exact_clusters(Values values, size_t clusters);

struct Coverage {
  double point;  // the index of a point
  double share;  // the fraction of runs that cover this point, and those up to the next entry
};

// Runs Lloyd's algorithm once for each row of initial centres in `starts`. A run covers a point if
// the point lies within the span of a cluster. Returns the coverage of the first of the increasing
// `points`, and of each point at which it changes.
std::vector<Coverage> cluster_coverage(Values values, Values starts, size_t clusters,
                                       Values points);

// Does the same for so many `runs`. `draw` writes the initial centres of the next run.
std::vector<Coverage> cluster_coverage(Values values, const std::function<void(Output)>& draw,
                                       size_t runs, size_t clusters, Values points);

// Does the same, and writes the fraction for every point.
void cluster_coverage(Values values, Values starts, size_t clusters, Values points, Output shares);

}  // namespace jostle

#include "core/methods/shakes/shake_regions.hpp"

#include <numeric>

#include "core/methods/shakes/kmeans.hpp"
#include "core/methods/shakes/random_starts.hpp"

namespace jostle {
namespace {

std::vector<double> times_of(const ShakeEvents& events) {
  std::vector<double> times(events.size());
  std::ranges::transform(events, times.begin(), &ShakeEvent::time);
  return times;
}

// Returns the times of the samples at which a share can change: the first, each event, and the
// sample after each event.
std::vector<double> turning_points(const ShakeEvents& events, double first_time) {
  std::vector<double> points{first_time};
  for (const ShakeEvent& event : events) {
    if (event.time > points.back()) points.push_back(event.time);
    points.push_back(event.next_time);
  }
  return points;
}

std::vector<Coverage> coverage_of(const ShakeEvents& events, Values points, size_t regions,
                                  const RandomRuns& random, Quiet& quiet) {
  if (events.empty()) return {{0, 0}};
  const std::vector<double> times = times_of(events);
  const size_t clusters =
      regions ? std::min(regions, events.size()) : bursts_of(events, quiet).size();
  // With one cluster, or with one for each event, every run gives the same.
  const size_t runs = clusters == 1 || clusters == events.size() ? 1 : random.runs;
  RandomStarts starts(events.size(), clusters, random.seed);
  const auto draw = [&](Output centres) {
    std::ranges::transform(starts.next(), centres.begin(), [&](size_t i) { return times[i]; });
  };
  return cluster_coverage(times, draw, runs, clusters, points);
}

}  // namespace

std::vector<ShakeRegion> regions_of(const ShakeEvents& events, size_t regions, Quiet& quiet) {
  if (regions == 0) return bursts_of(events, quiet);
  std::vector<std::int64_t> edges;
  if (events.size() > regions) {
    edges = exact_clusters(times_of(events), regions);
  } else {
    edges.resize(events.size() + 1);
    std::iota(edges.begin(), edges.end(), 0);
  }
  std::vector<ShakeRegion> found;
  for (size_t k = 1; k < edges.size(); ++k) {
    const std::span cluster(events.begin() + edges[k - 1], events.begin() + edges[k]);
    found.push_back({cluster.front().time, cluster.back().time, static_cast<double>(cluster.size()),
                     std::ranges::max(cluster, {}, &ShakeEvent::jerk).jerk});
  }
  return found;
}

std::vector<Stability> stability_of(const ShakeEvents& events, double first_time, Values thresholds,
                                    size_t regions, const RandomRuns& random, Quiet& quiet) {
  const std::vector<double> points = turning_points(events, first_time);
  std::vector<Stability> rows;
  for (const double threshold : thresholds) {
    const ShakeEvents above = events_above(events, threshold);
    for (const auto [point, share] : coverage_of(above, points, regions, random, quiet))
      rows.push_back({threshold, points[static_cast<size_t>(point)], share});
  }
  return rows;
}

}  // namespace jostle

#include "core/methods/shakes/kmeans.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <stdexcept>

#include "core/base/reduce.hpp"
#include "core/base/supervisor.hpp"

namespace jostle {
namespace {

constexpr int most_iterations = 300;

// The cumulative sums are taken about the middle value, so that Unix times lose no precision.
class Sums {
 public:
  explicit Sums(Values values) : centre_(values[values.size() / 2]), sums_(values.size() + 1) {
    long double sum = 0;
    for (size_t i = 0; i < values.size(); ++i) {
      sum += values[i] - centre_;
      sums_[i + 1] = static_cast<double>(sum);
    }
  }

  double mean(size_t first, size_t last) const {
    return centre_ + (sums_[last] - sums_[first]) /
                         static_cast<double>(static_cast<std::int64_t>(last - first));
  }

  // Returns by how much this cluster reduces the total sum of squares.
  double gain(size_t first, size_t last) const {
    const double sum = sums_[last] - sums_[first];
    return sum * sum / static_cast<double>(static_cast<std::int64_t>(last - first));
  }

 private:
  double centre_;
  std::vector<double> sums_;
};

// A Layer is one step of dynamic programming: it finds the best way to add a last cluster to each
// prefix of the values. The start of that cluster never moves back as the prefix grows, so each
// solved prefix halves the search (divide and conquer).
struct Layer {
  const Sums& sums;
  Values fewer;  // the best gain of each prefix with one cluster fewer
  Output best;
  std::span<std::uint32_t> start;

  void solve(Range prefixes, size_t earliest, size_t latest) const {
    if (prefixes.size() == 0) return;
    if (prefixes.size() >> 14 == 1) checkpoint();
    const size_t prefix = prefixes.first + prefixes.size() / 2;
    double most = -1;
    size_t chosen = earliest;
    for (size_t first = earliest; first <= std::min(latest, prefix - 1); ++first) {
      const double gain = fewer[first] + sums.gain(first, prefix);
      chosen = gain > most ? first : chosen;
      most = std::max(most, gain);
    }
    best[prefix] = most;
    start[prefix] = static_cast<std::uint32_t>(chosen);
    solve({prefixes.first, prefix}, earliest, chosen);
    solve({prefix + 1, prefixes.last}, chosen, latest);
  }
};

// Finds how many of the increasing values are at most a limit, by a lookup table over their range.
// A binary search would wait for a dozen memory loads, one after another.
class Ranks {
 public:
  explicit Ranks(Values values)
      : values_(values),
        before_(cells_for(values.size()) + 1),
        last_cell_(static_cast<double>(before_.size() - 2)),
        per_unit_(last_cell_ / (values.back() - values.front())) {
    for (size_t i = 0; i < values.size(); ++i) before_[cell(values[i]) + 1] = i + 1;
    for (size_t i = 1; i < before_.size(); ++i) before_[i] = std::max(before_[i], before_[i - 1]);
  }

  size_t up_to(double limit) const {
    size_t first = before_[cell(limit)], size = before_[cell(limit) + 1] - first;
    for (; size > 1; size -= size / 2)
      first += values_[first + size / 2 - 1] <= limit ? size / 2 : 0;
    return first + (size && values_[first] <= limit);
  }

 private:
  // Events come in bursts, so it takes several cells for each to leave few in a cell. That pays
  // while the table stays in the cache.
  static size_t cells_for(size_t values) {
    constexpr size_t cached = 1 << 12, most = 1 << 16;
    return std::min(std::max(values, std::min(8 * values, cached)), most);
  }

  size_t cell(double value) const {
    const double place = simd::greater((value - values_.front()) * per_unit_, 0.0);
    return static_cast<size_t>(static_cast<std::int32_t>(simd::lesser(place, last_cell_)));
  }

  Values values_;
  std::vector<size_t> before_;  // how many values lie in earlier cells
  double last_cell_, per_unit_;
};

// A Run is one run of Lloyd's algorithm. A cluster that becomes empty keeps its centre.
struct Run {
  Output centres;
  std::span<size_t> edges;  // of the clusters

  // Returns whether an edge has moved.
  bool iterate(const Ranks& ranks, const Sums& sums) const {
    if (!std::ranges::is_sorted(centres)) std::ranges::sort(centres);
    bool moved = false;
    for (size_t k = 1; k < centres.size(); ++k) {
      const size_t edge = ranks.up_to((centres[k - 1] + centres[k]) / 2 + edge_slack);
      moved |= std::exchange(edges[k], edge) != edge;
    }
    for (size_t k = 0; k < centres.size(); ++k) {
      if (edges[k] < edges[k + 1]) centres[k] = sums.mean(edges[k], edges[k + 1]);
    }
    return moved;
  }
};

// Iterates the runs until they converge. Each iteration waits for the one before, so the runs take
// turns, and the processor overlaps them.
void converge(std::vector<Run> runs, const Ranks& ranks, const Sums& sums) {
  for (int iteration = 0; iteration < most_iterations && !runs.empty(); ++iteration) {
    size_t kept = 0;
    for (const Run run : runs) {
      runs[kept] = run;
      kept += run.iterate(ranks, sums) | (iteration == 0);
    }
    // An iteration takes a microsecond for every hundred clusters or so.
    if (runs[0].centres.size() > 1000) checkpoint();
    runs.resize(kept);
  }
}

}  // namespace

std::vector<std::int64_t> exact_clusters(Values values, size_t clusters) {
  const size_t count = values.size(), prefixes = count + 1;
  if (count > std::numeric_limits<std::uint32_t>::max())
    throw std::length_error("there are too many events to cluster");
  const Sums sums(values);
  std::vector<double> fewer(prefixes), best(prefixes);
  std::vector<std::uint32_t> starts((clusters - 1) * prefixes);
  for (size_t prefix = 1; prefix <= count; ++prefix) best[prefix] = sums.gain(0, prefix);
  for (size_t k = 2; k <= clusters; ++k) {
    std::swap(fewer, best);
    const Layer layer{sums, fewer, best, std::span(starts).subspan((k - 2) * prefixes, prefixes)};
    layer.solve({k == clusters ? count : k, prefixes - (clusters - k)}, k - 1, count - 1);
    checkpoint();
  }

  std::vector<std::int64_t> edges(clusters + 1);
  edges[clusters] = static_cast<std::int64_t>(count);
  for (size_t k = clusters; k > 1; --k)
    edges[k - 1] = starts[(k - 2) * prefixes + static_cast<size_t>(edges[k])];
  return edges;
}

std::vector<Coverage> cluster_coverage(Values values, Values starts, size_t clusters,
                                       Values points) {
  size_t drawn = 0;
  const auto draw = [&](Output centres) {
    std::ranges::copy(starts.subspan(drawn++ * clusters, clusters), centres.begin());
  };
  return cluster_coverage(values, draw, starts.size() / clusters, clusters, points);
}

std::vector<Coverage> cluster_coverage(Values values, const std::function<void(Output)>& draw,
                                       size_t runs, size_t clusters, Values points) {
  const Sums sums(values);
  const Ranks ranks(values);
  const size_t at_once = std::clamp<size_t>(1024 / clusters, 1, std::max<size_t>(runs, 1));
  std::vector<double> centres(at_once * clusters);
  std::vector<size_t> edges(at_once * (clusters + 1), values.size());
  // For each value, this counts the runs that start a cluster at it, and end one before it.
  std::vector<int> cuts(values.size() + 1);
  for (size_t first = 0; first < runs; first += at_once) {
    std::vector<Run> some(std::min(at_once, runs - first));
    for (size_t i = 0; i < some.size(); ++i) {
      const Range row{i, i + 1};
      some[i] = {row.of(Output(centres), clusters), row.of(std::span(edges), clusters + 1)};
      some[i].edges[0] = 0;
      draw(some[i].centres);
    }
    converge(some, ranks, sums);
    for (const Run& run : some) {
      for (size_t k = 0; k < clusters; ++k) cuts[run.edges[k]] += run.edges[k] < run.edges[k + 1];
    }
    checkpoint();
  }
  cuts.back() = static_cast<int>(runs);

  // This is the change in the number of covering runs at each point.
  std::map<std::ptrdiff_t, int> changes{{0, 0}};
  for (size_t edge = 0; edge < cuts.size(); ++edge) {
    const int count = cuts[edge];
    if (count == 0) continue;
    if (edge > 0)
      changes[std::ranges::upper_bound(points, values[edge - 1]) - points.begin()] -= count;
    if (edge < values.size())
      changes[std::ranges::lower_bound(points, values[edge]) - points.begin()] += count;
  }
  std::vector<Coverage> found;
  double covering = 0;
  for (const auto& [point, change] : changes) {
    if (point < std::ssize(points) && (change || point == 0)) {
      covering += change;
      found.push_back({static_cast<double>(point), covering / static_cast<double>(runs)});
    }
  }
  return found;
}

void cluster_coverage(Values values, Values starts, size_t clusters, Values points, Output shares) {
  size_t end = shares.size();
  const std::vector<Coverage> changes = cluster_coverage(values, starts, clusters, points);
  for (auto change = changes.rbegin(); change != changes.rend(); ++change) {
    const auto first = static_cast<size_t>(change->point);
    std::ranges::fill(Range{first, end}.of(shares), change->share);
    end = first;
  }
}

}  // namespace jostle

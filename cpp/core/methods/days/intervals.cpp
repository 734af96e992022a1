#include "core/methods/days/intervals.hpp"

#include "core/base/reduce.hpp"
#include "core/methods/days/median.hpp"
#include "core/stages/calibration.hpp"

namespace jostle {
namespace {

// Calls summarise(vectors) for each interval that has samples.
template <class Row, class Summarise>
std::vector<Row> by_interval(Values time, Values total, Values edges, Row empty,
                             Summarise summarise) {
  std::vector<Row> rows(std::max<size_t>(edges.size(), 1) - 1, empty);
  size_t at = 0;
  // This is an exponential search, because a binary search of a whole week would miss the cache at
  // every step.
  const auto move_to = [&](double edge) {
    size_t step = 64;
    for (; at + step < time.size() && time[at + step] < edge; step *= 2) at += step;
    const Values near = time.subspan(at, std::min(step, time.size() - at));
    return at += static_cast<size_t>(std::ranges::lower_bound(near, edge) - near.begin());
  };
  for (size_t i = 0; i < rows.size(); ++i) {
    const Range samples{move_to(edges[i] - edge_slack), move_to(edges[i + 1] - edge_slack)};
    if (samples.size()) rows[i] = summarise(samples.of(total, 3));
  }
  return rows;
}

}  // namespace

std::array<double, 3> medians_of(Values vectors, RankFinder& finder) {
  std::array<double, 3> medians;
  for (size_t axis = 0; axis < 3; ++axis) {
    finder.take_axis(vectors, axis);
    medians[axis] = smooth_median(finder);
  }
  return medians;
}

double enmo_sum(Values vectors) {
  return simd::dispatch([=]<int W>() JOSTLE_INLINE {
    std::array<double, 512> buffer;
    const size_t size = vectors.size() / 3;
    double twice_excess = 0;
    for (size_t first = 0; first < size; first += buffer.size()) {
      const Range rows{first, std::min(size, first + buffer.size())};
      const Output lengths(buffer.data(), rows.size());
      simd::scaled_lengths(rows.of(vectors, 3), 1, lengths);
      // x + |x| is twice the positive part of x, without a branch.
      twice_excess +=
          simd::sum_about<W>(lengths, standard_gravity,
                             [](const auto& x) JOSTLE_INLINE { return x + simd::magnitude(x); });
    }
    return twice_excess / (2 * standard_gravity);
  });
}

std::vector<AxisSpread> axis_spreads(Values time, Values total, Values edges) {
  return by_interval(time, total, edges, AxisSpread{}, axis_spread);
}

std::vector<std::array<double, 3>> axis_medians(Values time, Values total, Values edges) {
  RankFinder finder;
  return by_interval(time, total, edges, std::array{undefined, undefined, undefined},
                     [&](Values vectors) { return medians_of(vectors, finder); });
}

std::vector<double> mean_enmo(Values time, Values total, Values edges,
                              const std::array<double, 3>& offset,
                              const std::array<double, 3>& gain) {
  Corrector calibrated(Calibration{offset, gain});
  return by_interval(time, total, edges, undefined, [&](Values vectors) {
    return enmo_sum(calibrated(vectors)) / static_cast<double>(vectors.size() / 3);
  });
}

}  // namespace jostle

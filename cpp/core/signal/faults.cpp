#include "core/signal/faults.hpp"

#include <algorithm>

#include "core/base/reduce.hpp"

namespace jostle {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
// Both are multiples of the resolution. A sensor at rest has a range of up to `flicker`, and a
// range above `motion` is motion.
constexpr double flicker = 2.5, motion = 16.5;
constexpr size_t spike_reach = 5;
constexpr double spike_ratio = 12;  // Sharp heel strikes at 25 and 50 Hz reach 7.5.

Range around(Range rows, size_t margin, size_t count) {
  return {rows.first - std::min(rows.first, margin), std::min(count, rows.last + margin)};
}

// Returns the runs of at least `least` equal rows. Such a run contains two consecutive probed rows,
// so for a working sensor only the probed rows are read.
template <class Same>
std::vector<Range> runs(size_t count, size_t least, Same same) {
  const size_t stride = std::max<size_t>(least / 2, 1);
  std::vector<Range> found;
  for (size_t probe = 0, done = 0; probe + stride < count; probe += stride) {
    if (probe < done || !same(probe, probe + stride)) continue;
    Range run{probe, probe + 1};
    while (run.first > 0 && same(run.first - 1, probe)) --run.first;
    while (run.last < count && same(run.last, probe)) ++run.last;
    if (run.size() >= least) found.push_back(run);
    done = run.last;
  }
  return found;
}

double resolution(Values vectors) {
  double finest = infinity;
  for (size_t at = 3; at < vectors.size(); ++at) {
    const double change = std::abs(vectors[at] - vectors[at - 3]);
    if (change > 0) finest = std::min(finest, change);
  }
  return finest;
}

double widest_range(Values vectors) {
  double widest = 0;
  for (size_t axis = 0; axis < 3; ++axis) {
    double low = infinity, high = -infinity;
    for (size_t at = axis; at < vectors.size(); at += 3) {
      low = std::min(low, vectors[at]);
      high = std::max(high, vectors[at]);
    }
    widest = std::max(widest, high - low);
  }
  return widest;
}

bool is_spike(Values vectors, size_t at) {
  const size_t row = at / 3;
  const Range near = around({row, row + 1}, spike_reach, vectors.size() / 3);
  double low = infinity, high = -infinity;
  for (size_t i = near.first; i < near.last; ++i) {
    if (i == row) continue;
    low = std::min(low, vectors[3 * i + at % 3]);
    high = std::max(high, vectors[3 * i + at % 3]);
  }
  return near.size() > spike_reach &&
         std::max(vectors[at] - high, low - vectors[at]) > spike_ratio * (high - low);
}

}  // namespace

std::vector<Stretch> stuck_stretches(Values vectors, size_t least, size_t margin, double coarse) {
  const size_t count = vectors.size() / 3;
  const auto same_rows = [&](size_t i, size_t j) {
    return std::equal(&vectors[3 * i], &vectors[3 * i] + 3, &vectors[3 * j]);
  };
  std::vector<Stretch> found;
  for (const Range& run : runs(count, least, same_rows)) {
    const Range near = around(run, margin, count);
    const double step = resolution(near.of(vectors, 3));
    const auto rests = [&](Range side) {
      return side.size() > 1 && widest_range(side.of(vectors, 3)) <= flicker * step;
    };
    if (step < coarse || !(rests({near.first, run.first + 1}) || rests({run.last - 1, near.last})))
      found.emplace_back(all_axes, run.first, run.last);
  }
  for (size_t axis = 0; axis < 3; ++axis) {
    const auto same = [&](size_t i, size_t j) {
      return vectors[3 * i + axis] == vectors[3 * j + axis];
    };
    for (const Range& run : runs(count, least, same)) {
      size_t changes = 0;
      for (size_t i = run.first + 1; i < run.last; ++i) changes += !same_rows(i - 1, i);
      if (4 * changes < least) continue;
      const double step = resolution(around(run, margin, count).of(vectors, 3));
      if (widest_range(run.of(vectors, 3)) > motion * step ||
          (run.size() == count && step < coarse))
        found.emplace_back(axis, run.first, run.last);
    }
  }
  return found;
}

std::vector<std::int64_t> spikes(Values vectors, double least) {
  constexpr size_t block = 256;
  std::vector<std::int64_t> found;
  for (size_t first = 0; first < vectors.size(); first += block) {
    const Values values = vectors.subspan(first, std::min(block, vectors.size() - first));
    if (simd::dispatch([&]<int W>() JOSTLE_INLINE { return simd::largest_magnitude(values); }) <
        least)
      continue;
    for (size_t at = first; at < first + values.size(); ++at) {
      if (std::abs(vectors[at]) >= least && is_spike(vectors, at))
        found.push_back(static_cast<std::int64_t>(at));
    }
  }
  return found;
}

}  // namespace jostle

#include "core/signal/faults.hpp"

#include <algorithm>

#include "core/base/reduce.hpp"

namespace jostle {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
// Both are multiples of the resolution. A sensor at rest has a range of up to `flicker`, and a
// range above `motion` is motion.
constexpr double flicker = 2.5, motion = 16.5;
constexpr double spike_ratio = 12;  // Sharp heel strikes at 25 and 50 Hz reach 7.5.

Range around(Range rows, size_t margin, size_t count) {
  return {rows.first - std::min(rows.first, margin), std::min(count, rows.last + margin)};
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

// A Spread says how much some rows differ.
struct StuckFinder::Spread {
  double resolution = infinity;  // the smallest change from one row to the next
  size_t changes = 0;            // rows that differ from the one before
  std::array<simd::Extremes, 3> axes;

  double widest_range() const {
    double widest = 0;
    for (const auto& [least, most] : axes) widest = std::max(widest, most - least);
    return widest;
  }
};

// Adds the rows to `found`.
StuckFinder::Spread StuckFinder::spread(Range rows, Spread found) {
  for (size_t first = rows.first; first + 1 < rows.last; first += block_rows) {
    const Values some = vectors_.peek({first, std::min(rows.last, first + block_rows + 1)});
    for (size_t row = 3; row < some.size(); row += 3) {
      bool changed = false;
      for (size_t axis = 0; axis < 3; ++axis) {
        const double before = some[row + axis - 3], value = some[row + axis];
        auto& [least, most] = found.axes[axis];
        least = std::min({least, before, value});
        most = std::max({most, before, value});
        if (value == before) continue;
        found.resolution = std::min(found.resolution, std::abs(value - before));
        changed = true;
      }
      found.changes += changed;
    }
    checkpoint();
  }
  return found;
}

void StuckFinder::judge(size_t axis, Range run) {
  if (run.size() < least_) return;
  Spread inside;
  if (axis == all_axes) {
    still_.push_back(run);
  } else {
    size_t first = run.first;
    auto still = std::ranges::lower_bound(still_, first, {}, &Range::first);
    for (; still != still_.end() && still->last <= run.last; ++still) {
      inside = spread({first, still->first + 1}, inside);
      first = still->last - 1;
    }
    inside = spread({first, run.last}, inside);
    if (4 * inside.changes < least_) return;
  }
  const Range near = around(run, margin_, vectors_.size());
  const Range before{near.first, run.first + 1}, after{run.last - 1, near.last};
  const Spread earlier = spread(before, {}), later = spread(after, {});
  const double step = std::min({earlier.resolution, inside.resolution, later.resolution});
  const bool rests = (before.size() > 1 && earlier.widest_range() <= flicker * step) ||
                     (after.size() > 1 && later.widest_range() <= flicker * step);
  const bool others_move = inside.widest_range() > motion * step;
  if (axis == all_axes ? step < coarse_ || !rests
                       : others_move || (run.size() == vectors_.size() && step < coarse_))
    found_[axis].emplace_back(axis, run.first, run.last);
}

// Judges the runs that end in these rows. A long run between the first and the last one contains
// two consecutive probed rows, so for a working sensor only the probed rows are read.
template <class Same>
void StuckFinder::follow(size_t axis, Range rows, Same same) {
  Range between{std::max<size_t>(rows.first, 1), rows.last - 1};
  while (between.first < rows.last && same(between.first - 1, between.first)) ++between.first;
  if (between.first == rows.last) return;
  while (between.last > between.first && same(between.last - 1, between.last)) --between.last;
  judge(axis, {std::exchange(starts_[axis], between.last), between.first});

  const size_t stride = least_ / 2;
  for (size_t probe = between.first, done = 0; probe + stride < between.last; probe += stride) {
    if (probe < done || !same(probe, probe + stride)) continue;
    Range run{probe, probe + 1};
    while (run.first > between.first && same(run.first - 1, probe)) --run.first;
    while (run.last < between.last && same(run.last, probe)) ++run.last;
    judge(axis, run);
    done = run.last;
  }
}

void StuckFinder::push(Range rows) {
  const Range seen = with_earlier(rows, 1);
  const Values some = vectors_(seen);
  // A sleeping logger fills whole blocks with one sample. Then every run just goes on.
  if (std::memcmp(some.data(), some.data() + 3, some.subspan(3).size_bytes()) == 0) return;
  const auto at = [&](size_t row) { return &some[3 * (row - seen.first)]; };
  follow(all_axes, rows, [&](size_t i, size_t j) { return std::equal(at(i), at(i) + 3, at(j)); });
  for (size_t axis = 0; axis < 3; ++axis)
    follow(axis, rows, [&](size_t i, size_t j) { return at(i)[axis] == at(j)[axis]; });
  still_.erase(still_.begin(),
               std::ranges::lower_bound(still_, std::ranges::min(starts_), {}, &Range::first));
}

std::vector<Stretch> StuckFinder::finish() {
  std::vector<Stretch> all;
  for (const size_t axis : std::array<size_t, 4>{all_axes, 0, 1, 2}) {
    judge(axis, {starts_[axis], vectors_.size()});
    all.insert(all.end(), found_[axis].begin(), found_[axis].end());
  }
  return all;
}

std::vector<Stretch> stuck_stretches(Values vectors, size_t least, size_t margin, double coarse) {
  Sweep sweep(vectors, 3);
  StuckFinder finder(sweep, least, margin, coarse);
  for_blocks(sweep.size(), [&](Range rows) { finder.push(rows); });
  return finder.finish();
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

#include "devices/log.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/base/simd.hpp"

namespace jostle::devices {
namespace {

// These sizes are in counts. The largest is over 32 MiB, so malloc returns it to the system as soon
// as it is freed.
constexpr size_t smallest_slab = 1 << 14, largest_slab = 17 << 20;
constexpr double stray_distance = 86400;  // s between a lone run and the rest
// A run's rate may be raised by up to this factor, so that the run ends before the next one starts.
constexpr double largest_rate_factor = 2;

void prefer_huge_pages([[maybe_unused]] std::span<std::int16_t> slab) {
#ifdef MADV_HUGEPAGE
  constexpr size_t huge = 2 << 20;
  void* first = slab.data();
  size_t bytes = slab.size_bytes();
  if (std::align(huge, huge, first, bytes)) madvise(first, bytes / huge * huge, MADV_HUGEPAGE);
#endif
}

// Returns the longest subsequence with increasing starts, by patience sorting.
std::deque<Run> longest_increasing(const std::deque<Run>& runs) {
  std::vector<size_t> tails, before(runs.size());
  for (size_t i = 0; i < runs.size(); ++i) {
    const auto pile =
        std::ranges::lower_bound(tails, runs[i].start, {}, [&](size_t k) { return runs[k].start; });
    if (pile != tails.end() && runs[*pile].start == runs[i].start) continue;
    before[i] = pile == tails.begin() ? i : pile[-1];
    if (pile == tails.end()) {
      tails.push_back(i);
    } else {
      *pile = i;
    }
  }
  std::deque<Run> kept;
  for (size_t i = tails.back(); kept.size() < tails.size(); i = before[i]) kept.push_front(runs[i]);
  return kept;
}

JOSTLE_INLINE inline void write_accel(const Run& run, size_t width, const Calibration calibration,
                                      double* out) {
  const auto& [offset, m] = calibration;
  const size_t distinct = run.filled ? 1 : run.size;
  const std::int16_t* in = run.counts + (width - 3);
  const double scale = run.accel_scale;
  for (size_t i = 0; i < distinct; ++i, in += width) {
    const double x = in[0] * scale - offset[0], y = in[1] * scale - offset[1],
                 z = in[2] * scale - offset[2];
    for (size_t axis = 0; axis < 3; ++axis)
      out[3 * i + axis] =
          (m[3 * axis] * x + m[3 * axis + 1] * y + m[3 * axis + 2] * z) * standard_gravity;
  }
  for (size_t i = distinct; i < run.size; ++i) std::copy_n(out, 3, out + 3 * i);
}

JOSTLE_INLINE inline void write_gyro(const Run& run, double* out) {
  const double scale = run.gyro_scale * std::numbers::pi / 180;
  for (size_t i = 0; i < run.size; ++i) {
    for (size_t axis = 0; axis < 3; ++axis) out[3 * i + axis] = run.counts[6 * i + axis] * scale;
  }
}

}  // namespace

std::int16_t* Log::add(double start, double nominal_rate, size_t size) {
  if (room_.size() < size * width) {
    const size_t counts =
        std::max(size * width, std::clamp(4 * stored * width, smallest_slab, largest_slab));
    slabs_.emplace_back(new std::int16_t[counts]);
    room_ = {slabs_.back().get(), counts};
    prefer_huge_pages(room_);
  }
  std::int16_t* counts = room_.data();
  room_ = room_.subspan(size * width);
  runs.push_back({start, nominal_rate, counts, static_cast<std::uint32_t>(size),
                  static_cast<std::uint32_t>(slabs_.size() - 1)});
  stored += size;
  return counts;
}

double Log::since_epoch(std::int64_t seconds) {
  if (!epoch) epoch = seconds;
  return static_cast<double>(seconds - *epoch);
}

void Log::put_in_order() {
  const size_t before = samples();
  if (std::ranges::adjacent_find(runs, std::greater_equal(), &Run::start) != runs.end())
    runs = longest_increasing(runs);
  if (runs.size() > 2 && runs[1].start - runs[0].end() > stray_distance) runs.pop_front();
  if (runs.size() > 2 && runs.back().start - runs[runs.size() - 2].end() > stray_distance)
    runs.pop_back();
  for (size_t i = 0; i + 1 < runs.size(); ++i) {
    Run& run = runs[i];
    if (run.end() <= runs[i + 1].start + edge_slack) continue;
    const double needed = run.size / (runs[i + 1].start - run.start);
    if (needed > largest_rate_factor * run.rate) run.size = 0;
    run.rate = needed;
  }
  std::erase_if(runs, [](const Run& run) { return run.size == 0; });
  misplaced += before - samples();
}

size_t Log::samples() const {
  size_t count = 0;
  for (const Run& run : runs) count += run.size;
  return count;
}

double Log::start() const {
  return runs.empty() ? undefined : static_cast<double>(epoch.value_or(0)) + runs.front().start;
}

std::vector<std::array<double, 2>> Log::filled() const {
  std::vector<std::array<double, 2>> stretches;
  for (const Run& run : runs) {
    if (!run.filled) continue;
    const double from = run.start - runs.front().start, to = run.end() - runs.front().start;
    if (stretches.empty() || stretches.back()[1] < from) stretches.push_back({from, to});
    stretches.back()[1] = to;
  }
  return stretches;
}

void Log::expand(const Calibration& calibration, Output time, Output accel, Output gyro) {
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    size_t row = 0, freed = 0;
    for (const Run& run : runs) {
      while (freed < run.slab) slabs_[freed++].reset();
      const Range rows{row, row + run.size};
      row = rows.last;
      const double start = run.start - runs.front().start, own_rate = run.rate;
      double* times = rows.of(time).data();
      for (int i = 0; i < static_cast<int>(run.size); ++i) times[i] = start + i / own_rate;
      write_accel(run, width, calibration, rows.of(accel, 3).data());
      if (width == 6) write_gyro(run, rows.of(gyro, 3).data());
    }
  });
  runs.clear();
  slabs_.clear();
  room_ = {};
}

}  // namespace jostle::devices

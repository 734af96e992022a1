// Fills the periods in which an ActiGraph was in idle sleep and stored no samples.
#include <algorithm>

#include "devices/actigraph.hpp"

namespace jostle::devices {
namespace {

constexpr double longest_sleep_delay = 2;  // s from the last sample to the record of falling asleep

// Returns the number of runs that start no later than `time`.
size_t runs_until(const Runs& runs, double time) {
  size_t low = 0, high = runs.size();
  while (low < high) {
    const size_t middle = low + (high - low) / 2;
    if (runs.at(middle).start <= time) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

}  // namespace

// Returns a run for each sleep, in order of time. It repeats the last sample before the sleep.
std::vector<Run> ActigraphLog::fills_of_sleeps(Log& log) {
  std::ranges::stable_sort(sleeps_, {}, &Sleep::from);
  std::vector<Run> fills;
  for (const Sleep& sleep : sleeps_) {
    checkpoint();
    // The device may fall asleep and wake in the same second, and still have missed the second
    // before.
    const double asleep_at = std::min(sleep.from, sleep.to - 1);
    const size_t next = runs_until(log.runs, asleep_at);
    if (next == 0) continue;  // There is no sample to repeat.
    Run fill = log.runs.at(next - 1);
    const double known = std::max(fill.start + 1, fills.empty() ? fill.start : fills.back().end());
    const bool fell_asleep_at_once =
        !sleep.after_damage && sleep.from - known <= longest_sleep_delay;
    const double from = fell_asleep_at_once ? known : std::max(known, sleep.from);
    const double to =
        next == log.runs.size() ? sleep.to : std::min(sleep.to, log.runs.at(next).start);
    if (to <= from) continue;
    if ((to - from) * log.rate > static_cast<double>(longest_fill_)) {
      log.unfilled += to - from;
      continue;
    }
    fill.row += fill.size - 1;
    fill.size = static_cast<std::uint32_t>((to - from) * log.rate);
    fill.start = from;
    fill.rate = log.rate;
    fill.filled = true;
    fills.push_back(fill);
  }
  return fills;
}

void ActigraphLog::fill_sleeps(Log& log) {
  std::vector<Run> fills = fills_of_sleeps(log);
  std::ranges::stable_sort(fills, {}, &Run::size);
  size_t fitting = 0;
  for (size_t room = most_filled_; const Run& fill : fills) {
    if (fill.size > room) {
      log.unfilled += fill.size / fill.rate;
    } else {
      room -= fill.size;
      ++fitting;
    }
  }
  if (!fitting) return;
  fills.resize(fitting);
  std::ranges::sort(fills, {}, &Run::start);

  const double origin = log.runs.at(0).start;
  for (const Run& fill : fills) {
    const double from = fill.start - origin, to = fill.end() - origin;
    if (log.filled.empty() || log.filled.back()[1] < from) log.filled.push_back({from, to});
    log.filled.back()[1] = to;
  }
  Runs merged;
  auto fill = fills.begin();
  for_each(log.runs, [&](const Run& run) {
    while (fill != fills.end() && fill->start < run.start) merged.add(*fill++);
    merged.add(run);
  });
  while (fill != fills.end()) merged.add(*fill++);
  log.runs = std::move(merged);
}

}  // namespace jostle::devices

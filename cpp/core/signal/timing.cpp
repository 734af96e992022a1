#include "core/signal/timing.hpp"

#include <optional>
#include <random>

#include "core/base/long_loops.hpp"
#include "core/base/reduce.hpp"
#include "core/base/statistics.hpp"
#include "core/signal/time_steps.hpp"

namespace jostle {
namespace {

// Returns the median of many time steps without copying them all. A random sample of the steps
// gives a lower and an upper bound, and one pass keeps only the steps strictly between those.
// Returns nothing if the median lies outside the bounds.
std::optional<double> bracketed_median_step(Values time) {
  const size_t count = time.size() - 1;
  std::vector<double> inside(1 << 14);
  std::minstd_rand places;  // Evenly spaced positions could coincide with a logger's blocks.
  for (double& step : inside) {
    const auto i = static_cast<size_t>(static_cast<double>(places()) / 0x1p31 * count);
    step = time[i + 1] - time[i];
    if (std::isnan(step)) return {};
  }
  std::ranges::sort(inside);
  const double low = inside[inside.size() * 48 / 100], high = inside[inside.size() * 52 / 100];

  inside.clear();
  size_t below = 0, up_to_low = 0, up_to_high = 0;
  Sweep sweep(time);
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    for_steps(sweep, [&](Values run) JOSTLE_INLINE {
      size_t under = 0, to_low = 0, to_high = 0, between = 0;
      for (const double step : run) {
        under += step < low;
        to_low += step <= low;
        to_high += step <= high;
        between += (step > low) & (step < high);
      }
      below += under;
      up_to_low += to_low;
      up_to_high += to_high;
      if (between == 0) return;
      for (const double step : run) {
        if ((step > low) & (step < high)) inside.push_back(step);
      }
    });
  });
  if ((count - 1) / 2 < below || count / 2 >= up_to_high) return {};

  const auto ranked = [&](size_t rank) {
    if (rank < up_to_low) return low;
    if (rank - up_to_low >= inside.size()) return high;
    const auto place = inside.begin() + static_cast<std::ptrdiff_t>(rank - up_to_low);
    std::ranges::nth_element(inside, place);
    return *place;
  };
  const double lower = ranked((count - 1) / 2), upper = ranked(count / 2);
  return lower == upper ? lower : lower + 0.5 * (upper - lower);
}

}  // namespace

bool increasing(Values time) {
  if (time.empty()) return true;
  const size_t forward = simd::dispatch([&]<int W>() JOSTLE_INLINE {
    size_t count = 0;
    for (size_t i = 1; i < time.size(); ++i) count += time[i] > time[i - 1];
    return count;
  });
  return forward == time.size() - 1 && std::isfinite(time.back() - time.front());
}

double median_step(Values time) {
  if (time.size() > 1 << 18) {
    if (const auto found = bracketed_median_step(time)) return *found;
  }
  std::vector<double> steps;
  steps.reserve(time.size());
  Sweep sweep(time);
  for_steps(sweep, [&](Values run) { steps.insert(steps.end(), run.begin(), run.end()); });
  return quantile(steps, 0.5);
}

Timing timing(Values time, double gap, double gap_steps) {
  Sweep sweep(time);
  return with_gaps(scan_steps(sweep, gap, gap_steps), sweep, gap, gap_steps).timing;
}

Range clip(Values time, double seconds) {
  if (time.empty()) return {};
  const auto first = std::ranges::lower_bound(time, time.front() + seconds);
  const auto last = std::upper_bound(first, time.end(), time.back() - seconds);
  return {static_cast<size_t>(first - time.begin()), static_cast<size_t>(last - time.begin())};
}

std::vector<Range> pieces(Values time, double longest_step) {
  std::vector<Range> found;
  size_t first = 0;
  for_long_parts(time.size(), [&](Range rows) {
    for (size_t i = std::max<size_t>(rows.first, 1); i < rows.last; ++i) {
      if (time[i] - time[i - 1] > longest_step) {
        found.push_back({first, i});
        first = i;
      }
    }
  });
  if (!time.empty()) found.push_back({first, time.size()});
  return found;
}

}  // namespace jostle

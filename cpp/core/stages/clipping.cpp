#include "core/stages/clipping.hpp"

#include <algorithm>

namespace jostle {
namespace {

constexpr double short_share = 0.1;  // A short trip loses this share at each end.

// Returns the rows from `start` to `end`, with both included.
Range rows_between(Values time, double start, double end) {
  const auto first = std::ranges::lower_bound(time, start);
  const auto last = std::upper_bound(first, time.end(), end);
  return {static_cast<size_t>(first - time.begin()), static_cast<size_t>(last - time.begin())};
}

// Gives samples back to both ends, in proportion, until `fewest` are kept.
Range widen(Range rows, size_t samples, size_t fewest) {
  const size_t dropped = samples - rows.size(), spare = samples - fewest;
  if (dropped <= spare) return rows;
  const size_t first = rows.first * spare / dropped;
  return {first, first + fewest};
}

}  // namespace

Range clipped_rows(Values time, const ClipRules& rules, const RecordingSpan& recording,
                   Notes& notes) {
  const double duration = time.empty() ? 0 : time.back() - time.front();
  const size_t fewest = std::max<size_t>(rules.min_samples, 1);
  if (time.size() < fewest) {
    throw Refusal("FEWER_THAN_MIN_SAMPLES",
                  {{"samples", time.size()}, {"duration", duration}, {"fewest", fewest}});
  }
  const double start = recording.first.value_or(time.front()) + rules.clip;
  const double end = recording.last.value_or(time.back()) - rules.clip;
  Range rows = rows_between(time, start, end);
  if (rows.size() >= fewest) return rows;
  if (rules.given) {
    throw Refusal("CLIPPED_AWAY", {{"duration", duration},
                                   {"clip", rules.clip},
                                   {"kept", rows.size()},
                                   {"samples", time.size()},
                                   {"fewest", fewest}});
  }
  // `volatile` keeps the product from being fused into the sums, so the twin picks the same rows.
  const volatile double margin = short_share * duration;
  rows = rows_between(time, std::min(start, time.front() + margin),
                      std::max(end, time.back() - margin));
  rows = widen(rows, time.size(), fewest);
  const double first_kept = time[rows.first], last_kept = time[rows.last - 1];
  notes.flag("SHORT_CLIP", {{"span", Detail::List{first_kept, last_kept}},
                            {"clip", rules.clip},
                            {"duration", duration},
                            {"at_start", first_kept - time.front()},
                            {"at_end", time.back() - last_kept}});
  return rows;
}

}  // namespace jostle

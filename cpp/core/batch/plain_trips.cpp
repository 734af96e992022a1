#include "core/batch/plain_trips.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/scratch.hpp"
#include "core/signal/faults.hpp"
#include "core/signal/rate.hpp"
#include "core/signal/saturation.hpp"

namespace jostle {
namespace {

constexpr size_t median_steps = 500;  // time steps in the middle of a trip, for its median rate
constexpr size_t probed_rows = 200;

// Returns whether a quarter of the rows in the middle repeat the previous row, as they do when the
// sensor is slower than the rows. `rows_per_value` in Python starts with the same test, and then
// decides.
bool may_be_held(Values vectors) {
  const size_t rows = vectors.size() / 3;
  const size_t first = rows / 2 - std::min(rows / 2, probed_rows / 2);
  const size_t last = std::min(rows, first + probed_rows);
  size_t repeats = 0;
  for (size_t row = first + 1; row < last; ++row) {
    repeats += std::ranges::equal(vectors.subspan(3 * row, 3), vectors.subspan(3 * row - 3, 3));
  }
  return 4 * repeats >= last - first;
}

bool needs_repair(const ReadStream& stream, const StreamRules& rules) {
  const Values time = stream.time;
  return !(stream.increasing && stream.peak > 0 && stream.peak <= rules.possible) ||
         std::max(time[1] - time[0], time.back() - time[time.size() - 2]) > rules.stray_distance;
}

bool has_faults(const ReadStream& stream, const Timing& steps, const StreamRules& rules) {
  const auto count = static_cast<double>(stream.time.size());
  const double least = std::ceil(std::clamp(rules.stuck / steps.dt - 1e-3, 0.0, count));
  const double margin = std::nearbyint(std::clamp(rules.stuck_margin / steps.dt, 0.0, count));
  return !is_steady(stream.time, steps, rules) || may_be_held(stream.values) ||
         !stuck_stretches(stream.values, std::max(rules.fewest_repeats, static_cast<size_t>(least)),
                          std::max<size_t>(5, static_cast<size_t>(margin)), rules.coarse)
              .empty() ||
         (stream.peak >= rules.spike && !spikes(stream.values, rules.spike).empty());
}

StreamMeasures measured(const ReadStream& stream, const Timing& steps, const StreamRules& rules) {
  const Values time = stream.time;
  const Values rest = time.subspan(time.size() / 2 - std::min(time.size() / 2, median_steps / 2));
  const size_t saturated =
      stream.peak >= rules.saturation ? saturated_samples(stream.values, rules.saturation) : 0;
  return {static_cast<double>(time.size()),
          time.back() - time.front(),
          1 / steps.dt,
          1 / median_step(rest.first(std::min(rest.size(), median_steps + 1))),
          steps.jitter,
          static_cast<double>(steps.gaps),
          steps.gap_seconds,
          static_cast<double>(saturated)};
}

bool add_trip(int descriptor, const StreamPlace& place, const StreamRules& rules,
              const TripKernel& kernel, PlainTrips& found) {
  if (!fits(place, descriptor)) return false;
  const Scratch room(4 * static_cast<size_t>(place.samples));
  const auto stream = read_stream(descriptor, place, room.values());
  if (!stream || needs_repair(*stream, rules)) return false;
  const Timing steps = timing(stream->time, rules.gap, rules.gap_steps);
  if (!std::isnormal(steps.dt) || has_faults(*stream, steps, rules)) return false;
  const StreamMeasures measures = measured(*stream, steps, rules);
  if (!kernel.run(stream->time, stream->values, rules, found.rows)) return false;
  found.checksums.push_back(stream->checksum);
  found.measures.push_back(measures);
  return true;
}

}  // namespace

bool is_steady(Values time, const Timing& steps, const StreamRules& rules) {
  const double longest = steps.gaps ? steps.longest_step : std::numeric_limits<double>::infinity();
  return !changing_rate(time, steps.dt, longest, rules.rate_window, rules.rate_tolerance);
}

PlainTrips examine_plain(int descriptor, std::span<const StreamPlace> places,
                         const StreamRules& rules, const TripKernel& kernel, size_t lead) {
  PlainTrips found;
  TripRows& rows = found.rows;
  for (size_t index = 0; index < places.size(); ++index) {
    const size_t values = rows.values.size(), counts = rows.counts.size();
    rows.values.resize(values + lead);
    if (add_trip(descriptor, places[index], rules, kernel, found)) {
      found.indexes.push_back(static_cast<std::int64_t>(index));
    } else {
      rows.values.resize(values);
      rows.counts.resize(counts);
    }
  }
  return found;
}

}  // namespace jostle

#include "core/batch/plain_trips.hpp"

#include <algorithm>

#include "core/signal/saturation.hpp"
#include "core/survey/survey.hpp"

namespace jostle {
namespace {

ClockRules clock_of(const StreamRules& rules) {
  return {rules.gap, rules.gap_steps, rules.rate_window, rules.rate_tolerance, false};
}

bool is_within_limits(const ReadStream& stream, const StreamRules& rules) {
  const Values time = stream.time;
  return stream.increasing && stream.peak <= rules.possible &&
         std::max(time[1] - time[0], time.back() - time[time.size() - 2]) <= rules.stray_distance;
}

bool add_trip(int descriptor, const StreamPlace& place, const StreamRules& rules,
              const TripKernel& kernel, PlainTrips& found) {
  if (!fits(place, descriptor)) return false;
  const Buffer room(4 * static_cast<size_t>(place.samples));
  const auto stream = read_stream(descriptor, place, room);
  if (!stream || !is_within_limits(*stream, rules)) return false;
  const Survey surveyed =
      survey({source_of({{stream->time, {}}, {stream->values, {}}})}, {},
             {.clock = clock_of(rules), .stuck = rules.stuck, .spike = rules.spike}, true);
  if (surveyed.error || !surveyed.repairs.empty() || !surveyed.faults.flags.empty()) return false;
  if (!kernel.run(stream->time, stream->values, rules, found.rows)) return false;
  const Measures& linear = surveyed.measures[0];
  const size_t saturated = saturated_samples(stream->values, rules.saturation);
  found.checksums.push_back(stream->checksum);
  found.measures.push_back({static_cast<double>(linear.samples), linear.duration, linear.rate,
                            linear.median_rate, linear.jitter, static_cast<double>(linear.gaps),
                            linear.gap_seconds, static_cast<double>(saturated)});
  return true;
}

}  // namespace

bool is_steady(Values time, const Timing& steps, const StreamRules& rules) {
  return !needs_even_steps(time, steps, clock_of(rules));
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

#include "core/survey/fault_flags.hpp"

#include "core/base/quantiles.hpp"
#include "core/stages/idle.hpp"
#include "core/survey/held_values.hpp"

namespace jostle {
namespace {

// Counts the rows of `run` that lie outside idle sleep.
size_t measured_rows(Range run, const std::vector<Range>& asleep) {
  size_t count = run.size();
  auto sleep = std::ranges::upper_bound(asleep, run.first, {}, &Range::last);
  for (; sleep != asleep.end() && sleep->first < run.last; ++sleep)
    count -= std::min(run.last, sleep->last) - std::max(run.first, sleep->first);
  return count;
}

void flag_stuck(const char* stream, const Scan& scan, const std::vector<Range>& asleep,
                Notes& notes) {
  const Source& source = *scan.source;
  const auto span_of = [&](size_t first, size_t last) {
    return Detail(Detail::List{source.time_at(first), source.time_at(last - 1)});
  };
  for (const size_t wanted : std::array<size_t, 4>{all_axes, 0, 1, 2}) {
    Detail::List spans;
    Range all;
    size_t count = 0, rows = 0;
    for (const auto& [axis, first, last] : scan.stuck) {
      if (axis != wanted || measured_rows({first, last}, asleep) < scan.stuck_rows) continue;
      all = {count ? all.first : first, last};
      rows += last - first;
      if (count++ < most_listed) spans.push_back(span_of(first, last));
    }
    if (count == 0) continue;
    notes.flag("STUCK", {{"stream", stream},
                         {"span", span_of(all.first, all.last)},
                         {"axis", wanted},
                         {"spans", Detail(std::move(spans))},
                         {"count", count},
                         {"seconds", static_cast<double>(rows) * scan.sampling.steps.dt},
                         {"always", rows == source.size() && count == 1}});
  }
}

void flag_spikes(const char* stream, const Source& source, const Spikes& spikes, Notes& notes) {
  if (spikes.count == 0) return;
  Reader reader(source);
  Detail::List listed;
  for (const size_t at : spikes.listed) {
    const size_t row = at / 3, axis = at % 3;
    listed.emplace_back(
        Detail::List{reader.values({row, row + 1})[axis], axis, source.time_at(row)});
  }
  const Detail::List span{source.time_at(spikes.listed[0] / 3), source.time_at(spikes.last_row)};
  notes.flag("SPIKES", {{"stream", stream},
                        {"span", Detail(span)},
                        {"spikes", Detail(std::move(listed))},
                        {"count", spikes.count}});
}

}  // namespace

void flag_scale(StreamName name, const Scan& scan, const TripFacts& facts, Notes& notes) {
  if (scan.moduli.empty()) return;
  // Nothing has checked the unit of arrays, or of other people's archives. A reader has checked the
  // unit of a file, so there the limit is higher, which allows for a swinging arm.
  const double median = quantile(scan.moduli, 0.5), in_g = median / standard_gravity;
  if (!(in_g > 0.5 && in_g < (facts.from_file ? 8 : 4)))
    notes.flag("ODD_MODULUS", {{"stream", name_of(name)}, {"median", median}});
}

bool flag_rate(StreamName name, const Sampling& sampling, Notes& notes) {
  if (!sampling.changing_rate || (name != StreamName::linear && name != StreamName::total))
    return false;
  const auto [low, high] = *sampling.changing_rate;
  notes.flag(
      "CHANGING_RATE",
      {{"stream", name_of(name)}, {"low", low}, {"high", high}, {"mean", 1 / sampling.steps.dt}});
  return true;
}

void flag_faults(StreamName name, const Scan& scan, const TripFacts& facts, Notes& notes) {
  if (is_direction(name)) return;
  const char* stream = name_of(name);
  const Source& source = *scan.source;
  const double dt = scan.sampling.steps.dt;

  const std::vector<Range> asleep = idle_rows(source, facts.idle);
  if (!asleep.empty()) {
    const auto rows =
        static_cast<double>(source.size() - measured_rows({0, source.size()}, asleep));
    notes.flag("IDLE_SLEEP", {{"stream", stream},
                              {"seconds", rows * dt},
                              {"share", rows / static_cast<double>(source.size())}});
  }
  if (const auto held = rows_per_value(source))
    notes.flag("HELD_VALUES", {{"stream", stream}, {"times", *held}, {"rate", 1 / (*held * dt)}});
  flag_stuck(stream, scan, asleep, notes);
  flag_spikes(stream, source, scan.spikes, notes);
}

}  // namespace jostle

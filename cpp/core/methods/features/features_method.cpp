#include "core/methods/features/features_method.hpp"

#include "core/base/long_loops.hpp"
#include "core/methods/features/clock_hours.hpp"
#include "core/stages/overlap.hpp"

namespace jostle {
namespace {

// `up` and `gyro` have a row for each row of `total`. `gyro` is empty without a gyroscope, and NaN
// where the gyroscope has no samples.
struct Inputs {
  Stream total;
  SharedValues up, gyro;
};

Inputs inputs_of(Signals& signals, const Stream& total, Notes& notes) {
  const std::optional<Paired> rates = signals.paired(total, StreamName::gyro, notes);
  if (rates && signals.covers(rates->base.time, total))
    return {rates->base, signals.up_by_tilt(rates->base, rates->values, notes), rates->values};
  const Paired up = signals.up_at(total, notes, rates ? StreamName::gyro : StreamName::gravity);
  if (!rates) return {up.base, up.values, {}};
  const Buffer gyro(up.values.size());
  for_long_parts(gyro.size(),
                 [&](Range part) { std::ranges::fill(part.of(Output(gyro)), undefined); });
  auto next = rates->values.begin();
  for (const Range& rows : rows_covered_by(up.base.time, rates->base.time)) {
    const Output to = rows.of(Output(gyro), 3);
    next = std::ranges::copy_n(next, std::ssize(to), to.begin()).in;
  }
  return {up.base, up.values, gyro.shared()};
}

}  // namespace

void FeaturesMethod::run(Signals& signals, Report& report) const {
  const TripFacts& facts = signals.facts();
  const ClockRules& clock = signals.rules().clock;
  const Stream total = signals.total(report.notes);
  const double start = facts.start.value_or(0.0 - total.time.front());
  const Inputs inputs = inputs_of(signals, total, report.notes);
  const Values time = inputs.total.time;
  const Timing steps = timing(time, clock);

  const std::vector<ClockHour> hours =
      facts.start ? clock_hours(time, start, facts.utc_offset) : clock_hours(time, start, {});
  std::vector<double> edges;
  for (const ClockHour& hour : hours)
    edges.insert(edges.end(), {hour.start - start, hour.end - start});
  const Motion motion{.time = time,
                      .total = inputs.total.values,
                      .up = inputs.up,
                      .gyro = inputs.gyro,
                      .dt = steps.dt,
                      .longest_step = steps.longest_step,
                      .uneven = needs_even_steps(time, steps, clock)};
  std::vector<FeatureRow> rows = hourly_features(motion, edges, parameters_);
  for (size_t i = 0; i < rows.size(); ++i) {
    if (facts.start) rows[i][1] = hours[i].number / 24.0;
    report.tables[0].add({hours[i].start});
    report.tables[0].add(rows[i]);
  }
  if (!facts.start) {
    report.notes.flag("HOURS_UNDATED");
  } else if (!facts.utc_offset) {
    report.notes.flag("HOURS_IN_UTC");
  }
}

}  // namespace jostle

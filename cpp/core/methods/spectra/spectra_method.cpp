#include "core/methods/spectra/spectra_method.hpp"

#include <algorithm>

#include "core/methods/spectra/band_power.hpp"
#include "core/stages/known_timing.hpp"
#include "core/stages/plausibility.hpp"

namespace jostle {
namespace {

// A trip is flagged if a larger share of its power is above the grid.
constexpr double most_above_grid = 0.5;

SharedValues copy_of(Values values) {
  return SharedValues(std::vector(values.begin(), values.end()));
}

// Returns `linear`. It refuses a `total` that never changes, since subtracting gravity would hide
// that. A long `total` leaves the memory on return, before the transform needs the room.
Stream checked_linear(Signals& signals, Notes& notes) {
  if (signals.has(StreamName::linear)) return signals.linear(notes);
  const Stream total = signals.total(notes);
  require_change(total.values);
  return signals.linear(notes);
}

// Keeps the `count` peaks with the largest RMS, in their original order.
void keep_largest(std::vector<FinePeak>& peaks, size_t count) {
  while (peaks.size() > count) {
    const auto least = std::ranges::min_element(peaks.rbegin(), peaks.rend(), {}, &FinePeak::rms);
    peaks.erase(least.base() - 1);
  }
}

void add_trace(const Spectra& found, Rows& rows) {
  const Buffer pairs(2 * std::min(found.trace.size(), block_rows));
  for_blocks(found.trace.size(), [&](Range some) {
    for (size_t i = 0; i < some.size(); ++i) {
      pairs[2 * i] = found.trace_time[some.first + i];
      pairs[2 * i + 1] = found.trace[some.first + i];
    }
    rows.add(pairs.first(2 * some.size()));
  });
}

}  // namespace

SpectraMethod::SpectraMethod(const SpectraParameters& parameters, const SpectraLimits& limits)
    : frequency_(copy_of(parameters.request.frequency)),
      edges_(copy_of(parameters.request.edges)),
      centres_(copy_of(parameters.request.fine.centres)),
      parameters_(parameters),
      limits_(limits) {
  parameters_.request.frequency = frequency_;
  parameters_.request.edges = edges_;
  parameters_.request.fine.centres = centres_;
}

void SpectraMethod::add_summary(const Spectra& found, Rows& rows) const {
  const LengthSummary& force = found.g_force;
  std::vector<double> row{static_cast<double>(found.samples),
                          found.dt,
                          force.mean,
                          force.rms,
                          force.peak,
                          found.density_factor};
  row.insert(row.end(), found.band_rms.begin(), found.band_rms.end());
  std::vector<BandPower> bands;
  for (size_t i = 0; i <= edges_.size(); ++i) {
    const double high = i < edges_.size() ? edges_[i] : std::numeric_limits<double>::infinity();
    bands.push_back(integrated_power(frequency_, found.power, i ? edges_[i - 1] : 0, high));
  }
  for (const auto part : {&BandPower::power, &BandPower::low, &BandPower::high}) {
    for (const BandPower& band : bands) row.push_back(band.*part);
  }
  row.push_back(found.above_grid);
  rows.add(row);
}

void SpectraMethod::run(Signals& all_signals, Report& report) const {
  Signals& signals = all_signals.without_idle();
  const Stream linear = checked_linear(signals, report.notes);
  const Range rows = signals.clipped(linear.time, report.notes);
  const Stream kept = linear.rows(rows);
  Spectra found = spectra_of(kept, timing_of_rows(signals, linear, rows), signals.rules().clock,
                             parameters_, is_even_throughout(signals, linear));
  require_motion(kept, !signals.has(StreamName::linear), found.g_force.mean * parameters_.g);

  if (found.above_grid > most_above_grid && !frequency_.empty())
    report.notes.flag("ABOVE_GRID", {{"share", found.above_grid}, {"top", frequency_.back()}});
  const double duration = linear.time.back() - linear.time.front();
  if (duration < limits_.short_trip) report.notes.flag("SHORT_TRIP", {{"seconds", duration}});

  add_summary(found, report.tables[0]);
  report.tables[1].add(found.power);
  report.tables[1].add(found.fine_density);
  add_trace(found, report.tables[2]);
  keep_largest(found.peaks, limits_.peak_count);
  report.tables[3].add_rows(found.peaks);
}

}  // namespace jostle

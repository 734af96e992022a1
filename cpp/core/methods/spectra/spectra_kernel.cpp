#include "core/methods/spectra/spectra_kernel.hpp"

#include "core/methods/spectra/spectra_method.hpp"

namespace jostle {

bool SpectraKernel::run(Values time, Values linear, const StreamRules& stream,
                        TripRows& rows) const {
  const SpectraMethod method({request_, rules_.g, rules_.density, rules_.faintest},
                             {.peak_count = rules_.peak_count});
  SignalRules rules{};
  rules.clock = {stream.gap, stream.gap_steps, stream.rate_window, stream.rate_tolerance,
                 rules_.median_step};
  rules.clipping = {rules_.clip, true, std::max<size_t>(rules_.min_samples, 2)};
  CleanStreams streams;
  streams[static_cast<size_t>(StreamName::linear)].source = source_of({{time, {}}, {linear, {}}});
  Signals signals(streams, rules, {});
  Report report;
  report.tables.resize(method.table_count());
  try {
    method.run(signals, report);
  } catch (const Refusal&) {
    return false;
  }

  const size_t counts[]{1, 1, report.tables[2].size() / 2, report.tables[3].size() / 3};
  for (size_t i = 0; i < report.tables.size(); ++i) {
    const Buffer values(report.tables[i].size());
    report.tables[i].read(0, values);
    rows.add(values);
    rows.end_table(counts[i]);
  }
  return true;
}

}  // namespace jostle

// A scan reads one stream, and does all that needs every sample while a block is in the cache.
#pragma once

#include "core/signal/faults.hpp"
#include "core/signal/time_steps.hpp"
#include "core/survey/survey.hpp"

namespace jostle {

inline constexpr size_t most_listed = 3;  // One flag names at most this many periods or spikes.

struct Spikes {
  size_t count = 0;
  std::vector<size_t> listed;  // the index, 3 × row + axis, of the first few
  size_t last_row = 0;
};

struct Scan {
  SharedSource source;  // It is in memory if the stream is short.
  FirstLook first_look;
  // If the stream may need a repair, then all that follows is incomplete.
  bool is_suspect = false;

  Sampling sampling;
  Measures measures;
  std::vector<double> moduli;  // about 500 lengths of the vectors, if they should hold gravity
  size_t stuck_rows = 0;       // A stuck stretch has at least this many rows.
  std::vector<Stretch> stuck;
  Spikes spikes;
};

// Scans a stream as it was read, and writes its `checksum`. If that is null, the stream has been
// repaired, and is not suspect. A stream shares its times with an equal one of `earlier`.
Scan scan_stream(StreamName name, const SharedSource& source, const SurveyRules& rules,
                 const Survey& earlier, std::optional<std::uint64_t>* checksum);

// Returns the sampling of times that have had their first sweep.
Sampling sampling_of(const Sweep& time, const StepScan& first_look, const ClockRules& rules);

}  // namespace jostle

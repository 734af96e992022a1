// The survey repairs the streams of a trip, measures how well they were recorded, and finds their
// faults. It reads a short stream once and keeps it. It holds a long one only to sort it.
#pragma once

#include "core/stages/signals.hpp"
#include "core/survey/repair.hpp"

namespace jostle {

// The sources are in the order of StreamName. `attitude` has a width of 4, and the others of 3.
using Sources = std::array<SharedSource, stream_count>;

struct SurveyRules {
  ClockRules clock;
  // `stuck`, in s. A sensor whose values stay the same for so long may be stuck.
  double stuck;
  // `spike`, in m/s². A smaller value is never a spike.
  double spike;
  // A stream of up to this many rows is kept in memory. It changes no result.
  size_t short_rows = short_stream;
};

// These numbers describe how well one stream was recorded.
struct Measures {
  size_t samples = 0;
  double duration = 0;     // s
  double rate = 0;         // Hz, from the mean of the time steps that are not gaps
  double median_rate = 0;  // Hz, from 500 time steps in the middle; lost samples do not lower it
  double jitter = 0;       // s
  size_t gaps = 0;
  double gap_seconds = 0;
  size_t saturated = 0;
};

struct Survey {
  // These are the usable streams. A long one that needed no repair is the source that was given.
  CleanStreams streams;
  std::array<Measures, stream_count> measures;  // of the usable streams
  // These are of the streams as they were read, before any repair.
  std::array<std::optional<std::uint64_t>, stream_count> checksums;
  Repairs repairs;
  Notes flags;
  Notes faults;  // They replace the faults that an archive has stored.
  // It says why the trip is refused. Then only the checksums, repairs and flags are left.
  std::exception_ptr error;

  bool is_repaired(StreamName name) const {
    return std::ranges::find(repairs, name, &Repair::stream) != repairs.end();
  }
};

// With `only_linear`, no other stream is read if `linear` is usable. It throws only Interrupted.
Survey survey(const Sources& sources, const TripFacts& facts, const SurveyRules& rules,
              bool only_linear);

// Returns the XXH3-64 hash of the times and then the values, as little-endian float64.
std::uint64_t checksum_of(const Source& source);

}  // namespace jostle

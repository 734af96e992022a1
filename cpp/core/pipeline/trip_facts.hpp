// This is all that the pipeline knows of a trip, apart from its streams of motion.
#pragma once

#include <array>
#include <functional>
#include <optional>

#include "core/base/shared_values.hpp"

namespace jostle {

// A Span is a start and an end, in seconds on the trip's time axis. The end is not included.
using Span = std::array<double, 2>;

// Of a stretch, these are the times of the first and last sample of its recording. A time is
// missing if the stretch has that end itself.
struct RecordingSpan {
  std::optional<double> first, last;
};

struct TripFacts {
  std::optional<double> start;  // the Unix time at time 0
  // Returns the offset of local time from UTC in seconds, at a Unix time. It is empty if the zone
  // is not known.
  std::function<double(double)> utc_offset;
  std::vector<Span> idle;  // the periods of a logger's idle sleep, in order
  RecordingSpan recording;
  bool from_file = false;  // A reader has checked the units.
};

}  // namespace jostle

// Drops the samples at the ends of a recording, where the device is being handled.
#pragma once

#include "core/base/notes.hpp"
#include "core/pipeline/trip_facts.hpp"

namespace jostle {

struct ClipRules {
  // `clip`, default 20 s. This much is dropped at each end of the recording.
  double clip;
  // True if the user gave `clip`. Then a short trip is refused, and not clipped less.
  bool given;
  // `min_samples`, default 400 samples. At least so many are kept.
  size_t min_samples;
};

// Returns the rows that are analysed. It flags a trip that is too short to lose all of `clip`, and
// throws Refusal if too few rows would be left.
Range clipped_rows(Values time, const ClipRules& rules, const RecordingSpan& recording,
                   Notes& notes);

}  // namespace jostle

// Chooses how a compact archive stores a stream, and encodes it.
#pragma once

#include "core/sources/archive_source.hpp"

namespace jostle {

// Returns the datasets of a repaired stream. Large ones wait in temporary files. `original` is the
// stream before its repair. If that has a logger's counts, or with `exact`, every bit is kept.
// Otherwise values are rounded to float32, and times move by less than a nanosecond.
StoredStream compacted(StreamName name, const Source& source, const Source& original, bool exact);

}  // namespace jostle

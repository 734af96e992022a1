// Puts the rows of a stream in the order of their times.
#pragma once

#include "core/base/notes.hpp"
#include "core/base/shared_values.hpp"

namespace jostle {

// The times must be finite. Rows with equal times keep their order. Throws Refusal if the stream
// covers the same time twice, since sorting would mix two recordings.
Stream sorted_by_time(StreamName name, const Stream& stream);

}  // namespace jostle

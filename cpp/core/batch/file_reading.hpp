// This is kept for released programs; new ones should read through a Source. It reads samples from
// a file by their byte offsets. A wrong offset is safe.
#pragma once

#include <cstdint>
#include <optional>

#include "core/base/file.hpp"
#include "core/base/samples.hpp"

namespace jostle {

// A StreamPlace says where a file holds a stream's times and vectors, as little-endian float64.
struct StreamPlace {
  std::int64_t time, values;  // byte offsets from the start of the file
  std::int64_t samples;
};

struct ReadStream {
  Values time, values;
  std::uint64_t checksum;
  double peak;      // the largest absolute value; NaN or infinite if any value is
  bool increasing;  // whether the times are finite and increase
};

// Returns whether the stream lies within the file, and is long enough for a checksum.
bool fits(const StreamPlace& place, int descriptor);

// Reads a stream into `room`, which has four values for each sample. `fits` must be true for the
// place. Returns nothing if the read fails.
std::optional<ReadStream> read_stream(int descriptor, const StreamPlace& place, Output room);

}  // namespace jostle

#include "core/batch/file_reading.hpp"

#include <sys/stat.h>

#include "core/base/checksum.hpp"
#include "core/base/reduce.hpp"
#include "core/base/statistics.hpp"
#include "core/signal/timing.hpp"

namespace jostle {
namespace {

// This many values are read at a time, so that they are still in the cache for the checks.
constexpr size_t chunk_size = 1 << 14;

}  // namespace

bool fits(const StreamPlace& place, int descriptor) {
  struct stat file;
  const auto holds = [&](std::int64_t offset, std::int64_t row_size) {
    return offset > 0 && offset < file.st_size &&
           place.samples <= (file.st_size - offset) / row_size;
  };
  return fstat(descriptor, &file) == 0 && place.samples > std::int64_t{Checksum::shortest} / 32 &&
         holds(place.time, 8) && holds(place.values, 24);
}

std::optional<ReadStream> read_stream(int descriptor, const StreamPlace& place, Output room) {
  const size_t count = room.size() / 4;
  ReadStream found{room.first(count), room.subspan(count), 0, 0, true};
  Checksum checksum(std::as_bytes(room));
  for (size_t first = 0, size = 0; first < room.size(); first += size) {
    const bool times = first < count;
    size = std::min(chunk_size, (times ? count : room.size()) - first);
    const std::int64_t offset = times
                                    ? place.time + static_cast<std::int64_t>(8 * first)
                                    : place.values + static_cast<std::int64_t>(8 * (first - count));
    const Output part = room.subspan(first, size);
    if (!read_exactly(descriptor, offset, std::as_writable_bytes(part))) return {};
    checksum.advance(8 * (first + size));
    if (times) {
      const size_t previous = first > 0 ? first - 1 : 0;  // the last time of the previous chunk
      found.increasing &= increasing(Range{previous, first + size}.of(room));
    } else {
      found.peak = simd::largest_magnitude(std::array{found.peak, peak(part)});
    }
  }
  found.checksum = checksum.finish();
  return found;
}

}  // namespace jostle

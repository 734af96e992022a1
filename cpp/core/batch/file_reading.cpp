#include "core/batch/file_reading.hpp"

#include <sys/stat.h>

#include "core/base/checksum.hpp"
#include "core/base/statistics.hpp"
#include "core/signal/timing.hpp"

namespace jostle {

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
  const Output time = room.first(count), values = room.subspan(count);
  if (!read_exactly(descriptor, place.time, std::as_writable_bytes(time)) ||
      !read_exactly(descriptor, place.values, std::as_writable_bytes(values)))
    return {};
  Checksum checksum(std::as_bytes(room));
  checksum.advance(room.size_bytes());
  return ReadStream{time, values, checksum.finish(), peak(values), increasing(time)};
}

}  // namespace jostle

// The decoders share this code, which takes a file in chunks of any size and reads its integers and
// dates.
#pragma once

#include <bit>
#include <chrono>
#include <cstring>
#include <string_view>
#include <utility>

#include "devices/log.hpp"

namespace jostle::devices {

static_assert(std::endian::native == std::endian::little);

using Bytes = std::string_view;

// Reads the little-endian integer at byte `at`.
template <class Integer>
Integer integer_at(Bytes bytes, size_t at) {
  Integer value;
  // Indexing the last byte lets a checked build verify that the whole integer is within `bytes`.
  std::memcpy(&value, &bytes[at + sizeof value - 1] - (sizeof value - 1), sizeof value);
  return value;
}

inline unsigned byte_at(Bytes bytes, size_t at) { return integer_at<std::uint8_t>(bytes, at); }

// Returns the two's complement number in the lowest `bits` of `word`.
template <int bits>
int low_signed(std::uint32_t word) {
  return static_cast<std::int32_t>(word << (32 - bits)) >> (32 - bits);
}

// Returns the seconds since 1970, or nothing if there is no such date or time.
inline std::optional<std::int64_t> civil_seconds(unsigned year, unsigned month, unsigned day,
                                                 unsigned hour, unsigned minute, unsigned second) {
  if (year > 9999 || month > 12 || day > 31 || hour > 23 || minute > 59 || second > 59) return {};
  const auto date =
      std::chrono::year(static_cast<int>(year)) / std::chrono::month(month) / std::chrono::day(day);
  if (!date.ok()) return {};
  const std::int64_t days = std::chrono::sys_days(date).time_since_epoch().count();
  return ((days * 24 + hour) * 60 + minute) * 60 + second;
}

// A Decoder feeds a file to a Format, which has two methods. `take(bytes, last, log)` decodes what
// it can and returns how many bytes it consumed; `last` is true at the end of the file.
// `finish(log)` then completes the log. The result does not depend on where the chunks are cut.
template <class Format>
class Decoder {
 public:
  explicit Decoder(Format format) : format_(std::move(format)) {}

  void feed(Bytes chunk) {
    pending_ += chunk;
    pending_.erase(0, format_.take(pending_, false, log_));
  }

  size_t stored() const { return log_.stored; }

  Log finish() {
    format_.take(pending_, true, log_);
    format_.finish(log_);
    return std::move(log_);
  }

 private:
  Format format_;
  Log log_;
  std::string pending_;
};

}  // namespace jostle::devices

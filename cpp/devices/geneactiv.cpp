#include "devices/geneactiv.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace jostle::devices {
namespace {

// A sample has three hexadecimal digits for each of x, y and z, and three for the light and the
// button.
constexpr size_t page_samples = 300, sample_digits = 12, page_digits = page_samples * sample_digits;
constexpr size_t longest_line = 2 * page_digits, longest_label = 80;
constexpr Bytes page_start = "Recorded Data", page_time = "Page Time:";

// Reads a time such as "2013-05-30 10:12:54:500", with any separators.
std::optional<double> time_of(Bytes text, Log& log) {
  std::array<unsigned, 7> parts{};
  const char *at = text.data(), *end = at + text.size();
  while (at < end && *at == ' ') ++at;
  for (unsigned& part : parts) {
    const auto [next, error] = std::from_chars(at, end, part);
    if (error != std::errc() || (next == end) != (&part == &parts.back())) return {};
    at = next < end ? next + 1 : next;
  }
  const auto [year, month, day, hour, minute, second, milliseconds] = parts;
  const auto seconds = civil_seconds(year, month, day, hour, minute, second);
  if (!seconds || year < 1970 || milliseconds > 999) return {};
  return log.since_epoch(*seconds) + milliseconds / 1000.0;
}

// Converts hexadecimal digits to their values, and returns false if any character is not such a
// digit. It has no branch or table, so that the compiler can vectorise it.
bool to_nibbles(Bytes digits, std::uint8_t* out) {
  std::uint8_t bad = 0;
  for (size_t i = 0; i < digits.size(); ++i) {
    const auto digit = static_cast<std::uint8_t>(digits[i] - '0');
    const auto letter = static_cast<std::uint8_t>((digits[i] | 0x20) - 'a');
    bad |= static_cast<std::uint8_t>((digit > 9) & (letter > 5));
    out[i] = std::min(digit, static_cast<std::uint8_t>(letter + 10));
  }
  return !bad;
}

bool is_whole(double seconds) { return seconds == std::floor(seconds); }

// Some files drop the fraction of a second from each page's time, although a page may last 4.5 s.
// If the times of consecutive pages all lie within one second of a uniform clock, the pages are put
// on that clock. A truncated time is never late, so the latest of them gives the offset of the
// clock.
Runs with_fractions(Runs pages, double rate) {
  const auto duration = [&](size_t count) {
    return static_cast<double>(count * page_samples) / rate;
  };
  if (is_whole(duration(1))) return pages;
  Runs restored;
  Cursor<Run> page(pages);
  for (size_t first = 0, end = 1; first < pages.size(); first = end++) {
    double earliest = page[first].start, latest = earliest;
    const bool lacks_fraction = is_whole(earliest);
    for (; lacks_fraction && end < pages.size() && is_whole(page[end].start); ++end) {
      const double origin = page[end].start - duration(end - first);
      if (std::max(latest, origin) - std::min(earliest, origin) > 1 - edge_slack) break;
      earliest = std::min(earliest, origin);
      latest = std::max(latest, origin);
    }
    for (size_t i = first; i < end; ++i) {
      Run run = page[i];
      run.start = latest + duration(i - first);
      restored.add(run);
    }
  }
  return restored;
}

}  // namespace

size_t Geneactiv::take(Bytes bytes, bool last, Log& log) {
  size_t at = 0;
  while (at < bytes.size()) {
    size_t end = bytes.find('\n', at);
    if (end == Bytes::npos && !last) {
      if (bytes.size() - at <= longest_line) break;
      overlong_ = true;
      return bytes.size() - 1;
    }
    end = std::min(end, bytes.size());
    if (std::exchange(overlong_, false) || end - at > longest_line) {
      abandon_page(log);
    } else {
      take_line(bytes.substr(at, end - at), log);
    }
    at = std::min(end + 1, bytes.size());
  }
  return at;
}

void Geneactiv::take_line(Bytes line, Log& log) {
  line = line.substr(0, line.find_last_not_of(Bytes(" \r\0", 3)) + 1);
  if (line.empty()) return;
  // Only the last page may be short.
  if (std::exchange(partial_, std::nullopt)) {
    ++log.damaged;
    // This line is the rest of that page's samples.
    if (line != page_start && !line.starts_with(page_time)) return;
  }
  if (line == page_start) {
    abandon_page(log);
    open_ = true;
  } else if (line.starts_with(page_time)) {
    if (time_) abandon_page(log);
    open_ = true;
    time_ = time_of(line.substr(page_time.size()), log);
  } else if (line.size() > longest_label ||
             (time_ && line.find_first_not_of("0123456789ABCDEFabcdef") == Bytes::npos)) {
    add_page(line, log);
  }
}

void Geneactiv::add_page(Bytes digits, Log& log) {
  std::array<std::uint8_t, page_digits> nibbles;
  const size_t count = digits.size() / sample_digits;
  if (!count) return;
  open_ = true;
  if (!time_ || digits.size() > page_digits || !to_nibbles(digits, nibbles.data()))
    return abandon_page(log);
  std::array<std::int16_t, 3 * page_samples> out;
  for (size_t i = 0; i < count; ++i) {
    for (size_t axis = 0; axis < 3; ++axis) {
      const std::uint8_t* in = &nibbles[sample_digits * i + 3 * axis];
      const auto word = static_cast<std::uint32_t>(in[0] << 8 | in[1] << 4 | in[2]);
      out[3 * i + axis] = static_cast<std::int16_t>(low_signed<12>(word));
    }
  }
  Run run = log.store({out.data(), 3 * count});
  run.start = *time_;
  run.rate = rate_;
  if (count < page_samples) {
    partial_ = run;
  } else {
    log.runs.add(run);
  }
  open_ = false;
  time_.reset();
}

void Geneactiv::abandon_page(Log& log) {
  if (open_) ++log.damaged;
  open_ = false;
  time_.reset();
}

void Geneactiv::finish(Log& log) {
  log.rate = rate_;
  log.cut_short = open_ || partial_;
  if (partial_) log.runs.add(*partial_);
  log.runs = with_fractions(std::move(log.runs), rate_);
  log.put_in_order();
}

}  // namespace jostle::devices

#include "devices/actigraph.hpp"

#include <algorithm>
#include <cmath>

namespace jostle::devices {
namespace {

constexpr char separator = 0x1e;
constexpr size_t header_size = 8;
enum Type { packed_yxz = 0, event = 3, metadata = 6, parameters = 21, plain = 26, packed_xyz = 27 };
constexpr Bytes falls_asleep = "\x08", wakes = "\x09";
constexpr std::uint32_t accel_scale_key = 55 << 16;  // address space 0, identifier 55
constexpr std::int64_t day = 86400;                  // s

constexpr size_t packed_samples(size_t bytes) { return 2 * bytes / 9; }

// Unpacks samples that have twelve bits for each axis, with the most significant bit first.
void unpack(Bytes data, bool y_first, std::int16_t* out) {
  for (size_t i = 0; i < packed_samples(data.size()); ++i) {
    const size_t at = 9 * i / 2;
    std::uint64_t bits = __builtin_bswap32(integer_at<std::uint32_t>(data, at));
    bits = (bits << 8 | byte_at(data, at + 4)) >> (i % 2 ? 0 : 4);
    const auto field = [&](int shift) {
      return static_cast<std::int16_t>(low_signed<12>(static_cast<std::uint32_t>(bits >> shift)));
    };
    out[3 * i + (y_first ? 1 : 0)] = field(24);
    out[3 * i + (y_first ? 0 : 1)] = field(12);
    out[3 * i + 2] = field(0);
  }
}

// Returns the scale from a record of parameters, or 0 if it has none. A parameter's float has a
// signed exponent in its upper 8 bits, and a signed fraction in its lower 24 bits.
double counts_per_g(Bytes pairs) {
  for (size_t at = 0; at + 8 <= pairs.size(); at += 8) {
    if (integer_at<std::uint32_t>(pairs, at) != accel_scale_key) continue;
    const auto word = integer_at<std::uint32_t>(pairs, at + 4);
    return std::ldexp(low_signed<24>(word), low_signed<8>(word >> 24) - 23);
  }
  return 0;
}

// In damaged data, a record is tried at every separator. Cumulative checksums keep the time for
// that linear in the number of bytes.
class Checksums {
 public:
  explicit Checksums(Bytes bytes) : bytes_(bytes) {}

  bool is_valid(size_t at, size_t size) {
    if (!running_.empty()) return (running_[at] ^ running_[at + size]) == 0xff;
    std::uint8_t sum = 0;
    for (const char byte : bytes_.substr(at, size)) sum ^= static_cast<std::uint8_t>(byte);
    if (sum == 0xff) return true;
    running_.resize(bytes_.size() + 1);
    for (size_t i = 0; i < bytes_.size(); ++i)
      running_[i + 1] = static_cast<std::uint8_t>(running_[i] ^ byte_at(bytes_, i));
    return false;
  }

 private:
  Bytes bytes_;
  std::vector<std::uint8_t> running_;
};

}  // namespace

size_t ActigraphLog::take(Bytes bytes, bool last, Log& log) {
  Checksums checksums(bytes);
  size_t at = 0;
  while (at < bytes.size()) {
    const Bytes rest = bytes.substr(at);
    if (rest[0] != separator) {
      if (rest[0]) note_damage(log);  // Zeros between records are not damage.
      ++at;
      continue;
    }
    const size_t payload = rest.size() < header_size ? 0 : integer_at<std::uint16_t>(rest, 6);
    const size_t size = header_size + payload + 1;
    if (!last && rest.size() < size + header_size) break;
    if (size > rest.size() || (lost_ && !is_plausible(rest, size)) ||
        !checksums.is_valid(at, size)) {
      if (!lost_) ran_out_ = size > rest.size();
      note_damage(log);
      ++at;
      continue;
    }
    lost_ = ran_out_ = false;
    take_record(byte_at(rest, 1), integer_at<std::uint32_t>(rest, 2),
                rest.substr(header_size, payload), log);
    at += size;
  }
  return at;
}

// One in 256 false records has a valid checksum by chance, so its time must also be near that of a
// neighbour.
bool ActigraphLog::is_plausible(Bytes from_record, size_t size) const {
  const std::int64_t stamp = integer_at<std::uint32_t>(from_record, 2);
  if (stamp_ && std::abs(stamp - *stamp_) < day) return true;
  return from_record.size() >= size + header_size && from_record[size] == separator &&
         std::abs(stamp - integer_at<std::uint32_t>(from_record, size + 2)) < day;
}

void ActigraphLog::note_damage(Log& log) {
  if (std::exchange(lost_, true)) return;
  ++log.damaged;
  after_damage_ = true;
  wake(now_);  // The lost records may have held motion.
}

void ActigraphLog::wake(double time) {
  if (std::exchange(asleep_, false)) sleeps_.back().to = time;
}

void ActigraphLog::take_record(unsigned type, std::uint32_t stamp, Bytes payload, Log& log) {
  stamp_ = stamp;
  now_ = log.since_epoch(stamp);
  if (type == packed_yxz || type == packed_xyz || type == plain) {
    wake(now_);
    const size_t count = type == plain ? payload.size() / 6 : packed_samples(payload.size());
    if (!count) return;  // A single byte marks a USB connection.
    after_damage_ = false;
    counts_.resize(3 * count);
    if (type == plain) {
      std::memcpy(counts_.data(), payload.data(), 6 * count);
    } else {
      unpack(payload, type == packed_yxz, counts_.data());
    }
    Run run = log.store(counts_);
    run.start = now_;
    log.runs.add(run);
    samples_by_size_[run.size] += run.size;
  } else if (type == event && payload == falls_asleep && !asleep_) {
    sleeps_.push_back({now_, now_, after_damage_});
    asleep_ = true;
  } else if (type == event && payload == wakes) {
    wake(now_);
  } else if (type == parameters && !log.counts_per_g) {
    log.counts_per_g = counts_per_g(payload);
  } else if (type == metadata) {
    if (log.time_log.empty() && payload.find("\"LocalTimeLog\"") != Bytes::npos)
      log.time_log = payload;
    if (log.wearer_time_log.empty() && payload.find("\"SubjectTimeLog\"") != Bytes::npos)
      log.wearer_time_log = payload;
  }
}

void ActigraphLog::finish(Log& log) {
  wake(now_);
  log.cut_short = ran_out_;
  if (ran_out_) --log.damaged;
  if (log.runs.empty()) return;
  // A record holds one second, so its usual size is the rate.
  log.rate =
      std::ranges::max_element(samples_by_size_, {}, [](auto each) { return each.second; })->first;
  for_each(std::exchange(log.runs, {}), [&](Run run) {
    run.rate = std::max<double>(log.rate, run.size);
    log.runs.add(run);
  });
  log.put_in_order();
  fill_sleeps(log);
}

size_t ActigraphActivity::take(Bytes bytes, bool last, Log& log) const {
  constexpr size_t run_bytes = 9 * 512;
  std::array<std::int16_t, 3 * packed_samples(run_bytes)> counts;
  size_t at = 0;
  for (; at < bytes.size() && (last || bytes.size() - at >= run_bytes); at += run_bytes) {
    const Bytes data = bytes.substr(at, run_bytes);
    const size_t count = packed_samples(data.size());
    if (!count) continue;
    unpack(data, true, counts.data());
    Run run = log.store({counts.data(), 3 * count});
    run.start = run.row / rate_;
    run.rate = rate_;
    log.runs.add(run);
  }
  return at;
}

void ActigraphActivity::finish(Log& log) const { log.rate = rate_; }

}  // namespace jostle::devices

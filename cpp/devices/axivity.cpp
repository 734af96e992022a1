#include "devices/axivity.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/simd.hpp"

namespace jostle::devices {
namespace {

constexpr size_t block_size = 512, data_size = 480;
constexpr Bytes marker = "AX\xfc\x01";
namespace field {
constexpr size_t fraction = 4, sequence = 10, timestamp = 14, scales = 18, events = 22, rate = 24,
                 layout = 25, dated_sample = 26, samples = 28, data = 30;
}

// A timestamp is only accurate to one sample, so the rate is measured over at least this many
// samples.
constexpr double anchor_spacing = 500;
constexpr double rate_error = 0.15;  // the largest relative error of a sensor's nominal rate
constexpr double clock_slack = 0.1;  // s

bool is_intact(Bytes block) {
  if (!block.starts_with(marker)) return false;
  std::uint16_t words[block_size / 2], sum = 0;
  std::memcpy(words, block.data(), block_size);
  for (const std::uint16_t word : words) sum = static_cast<std::uint16_t>(sum + word);
  return sum == 0;
}

std::optional<std::int64_t> seconds_of(std::uint32_t packed) {
  return civil_seconds(2000 + (packed >> 26), packed >> 22 & 15, packed >> 17 & 31,
                       packed >> 12 & 31, packed >> 6 & 63, packed & 63);
}

constexpr size_t most_block_samples = data_size / 4;
using BlockCounts = std::array<std::int16_t, 3 * most_block_samples>;

// A packed sample has ten bits for each axis, and two for an exponent that they share. The whole
// block is unpacked, because a loop of a fixed length is vectorised best.
void unpack(Bytes data, BlockCounts& out) {
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    std::uint32_t words[most_block_samples];
    std::memcpy(words, data.data(), data_size);
    std::int32_t wide[3 * most_block_samples];
    for (size_t i = 0; i < most_block_samples; ++i) {
      for (size_t axis = 0; axis < 3; ++axis)
        wide[3 * i + axis] = low_signed<10>(words[i] >> 10 * axis) << (words[i] >> 30);
    }
    for (size_t i = 0; i < out.size(); ++i) out[i] = static_cast<std::int16_t>(wide[i]);
  });
}

// Stores the samples of a block. If they have more than three axes, the gyroscope's come first.
Run store_samples(Bytes data, size_t count, size_t axes, bool packed, Log& log) {
  BlockCounts accel, gyro;
  if (packed) {
    unpack(data, accel);
  } else if (axes == 3) {
    std::memcpy(accel.data(), data.data(), data_size);
  } else {
    for (size_t i = 0; i < count; ++i) {
      std::memcpy(&gyro[3 * i], &data[2 * axes * i], counts_row_bytes);
      std::memcpy(&accel[3 * i], &data[2 * axes * i + counts_row_bytes], counts_row_bytes);
    }
  }
  return log.store({accel.data(), 3 * count}, {gyro.data(), axes == 3 ? 0 : 3 * count});
}

}  // namespace

size_t Axivity::take(Bytes bytes, bool last, Log& log) {
  size_t at = 0;
  const auto skip_to = [&](size_t next) {
    blank_ =
        blank_ && bytes.substr(at, next - at).find_first_not_of(Bytes("\0\xff", 2)) == Bytes::npos;
    skipped_ += next - at;
    at = next;
  };
  while (bytes.size() - at >= block_size) {
    const Bytes block = bytes.substr(at, block_size);
    if (is_intact(block) && add_block(block, log)) {
      log.damaged += (skipped_ + block_size - 1) / block_size;
      skipped_ = 0;
      blank_ = true;
      at += block_size;
      // A faulty copy may have lost bytes, so the next block can start anywhere.
    } else {
      skip_to(std::min(bytes.find(marker, at + 1), bytes.size() - marker.size() + 1));
    }
  }
  if (last) {
    skip_to(bytes.size());
    log.damaged += blank_ ? 0 : skipped_ / block_size;
    log.cut_short = !blank_ && skipped_ % block_size;
  }
  return at;
}

bool Axivity::add_block(Bytes block, Log& log) {
  const size_t axes = byte_at(block, field::layout) >> 4,
               packing = byte_at(block, field::layout) & 15;
  const size_t count = integer_at<std::uint16_t>(block, field::samples);
  const size_t stride = packing ? 2 * axes : 4;
  const bool known = packing == 2 ? axes == 3 || axes == 6 || axes == 9 : !packing && axes == 3;
  const auto seconds = seconds_of(integer_at<std::uint32_t>(block, field::timestamp));
  if (!known || !seconds || count * stride > data_size ||
      (log.stored && (axes > 3) != log.has_gyro()))
    return false;
  const auto sequence = integer_at<std::uint32_t>(block, field::sequence);
  const bool follows = sequence == next_sequence_ && !(byte_at(block, field::events) & 1);
  if (!count) {
    if (follows) ++next_sequence_;
    return true;
  }

  const double rate = 3200.0 / (1 << (15 - (byte_at(block, field::rate) & 15)));
  Anchor anchor{stretch_samples_ + integer_at<std::int16_t>(block, field::dated_sample),
                log.since_epoch(*seconds)};
  if (const auto word = integer_at<std::uint16_t>(block, field::fraction); word >> 15) {
    // For the sake of older readers, the firmware moves the sample index back to the whole second,
    // at the nominal rate. This undoes that.
    const double fraction = (word & 0x7fff) / 32768.0;
    anchor = {anchor.sample + std::floor(fraction * rate), anchor.time + fraction};
  }
  if (!follows || !continues(anchor, rate)) {
    anchor.sample -= stretch_samples_;
    date_stretch(log);
  }
  if (undated_.empty()) {
    newest_anchor_ = anchor;
  } else if (anchor.sample >= newest_anchor_.sample + anchor_spacing &&
             anchor.time > newest_anchor_.time) {
    anchors_.add(std::exchange(newest_anchor_, anchor));
  }
  latest_ = anchor;
  stretch_samples_ += static_cast<double>(count);
  next_sequence_ = sequence + 1;
  log.rate = nominal_rate_ = rate;

  Run run = store_samples(block.substr(field::data, data_size), count, axes, !packing, log);
  const unsigned scales = integer_at<std::uint16_t>(block, field::scales), gyro = scales >> 10 & 7;
  run.accel_scale = 1.0f / static_cast<float>(256 << (packing ? scales >> 13 : 0));
  run.gyro_scale = static_cast<float>((gyro ? 8000.0 / (1 << gyro) : gyro_range_) / 32768);
  undated_.add(run);
  return true;
}

bool Axivity::continues(Anchor anchor, double rate) const {
  const double expected = (anchor.sample - latest_.sample) / rate;
  const double allowed = rate_error * std::abs(expected) + std::max(clock_slack, 2 / rate);
  return rate == nominal_rate_ && std::abs(anchor.time - latest_.time - expected) <= allowed;
}

// Interpolates the times of the samples between the anchors, and extrapolates to both ends with the
// first and last rates.
void Axivity::date_stretch(Log& log) {
  if (undated_.empty()) return;
  // The last block gives the last anchor. It replaces the newest one if that lies too near.
  const bool is_later =
      latest_.sample > newest_anchor_.sample && latest_.time > newest_anchor_.time;
  const bool is_near = latest_.sample < newest_anchor_.sample + anchor_spacing / 2;
  if (anchors_.empty() || !is_later || !is_near) anchors_.add(newest_anchor_);
  if (is_later) anchors_.add(latest_);
  const Anchor first = anchors_.at(0), final = anchors_.at(anchors_.size() - 1);
  const double rate_ratio =
      (final.sample - first.sample) / (final.time - first.time) / nominal_rate_;
  if (std::abs(rate_ratio - 1) <= 2 * rate_error) {
    rate_ratio_ = rate_ratio;
    // The stretch is too short to measure its own rate.
  } else {
    anchors_ = {};
    anchors_.add(first);
    anchors_.add({first.sample + nominal_rate_ * rate_ratio_, first.time + 1});
  }

  Cursor anchor(anchors_);
  size_t k = 0;
  const auto time_of = [&](double at) {
    while (k + 2 < anchors_.size() && anchor[k + 1].sample <= at) ++k;
    const Anchor from = anchor[k], to = anchor[k + 1];
    return from.time + (at - from.sample) * (to.time - from.time) / (to.sample - from.sample);
  };
  double sample = 0;
  for_each(undated_, [&](Run run) {
    run.start = time_of(sample);
    sample += run.size;
    run.rate = run.size / (time_of(sample) - run.start);
    log.runs.add(run);
  });
  undated_ = {};
  anchors_ = {};
  stretch_samples_ = 0;
}

void Axivity::finish(Log& log) {
  date_stretch(log);
  log.put_in_order();
}

}  // namespace jostle::devices

#include "devices/axivity.hpp"

#include <algorithm>
#include <cmath>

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

void unpack(Bytes data, size_t count, std::int16_t* out) {
  for (size_t i = 0; i < count; ++i) {
    const auto word = integer_at<std::uint32_t>(data, 4 * i);
    for (size_t axis = 0; axis < 3; ++axis)
      out[3 * i + axis] =
          static_cast<std::int16_t>(low_signed<10>(word >> 10 * axis) << (word >> 30));
  }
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
  const size_t width = std::min<size_t>(axes, 6), stride = packing ? 2 * axes : 4;
  const bool known = packing == 2 ? axes == 3 || axes == 6 || axes == 9 : !packing && axes == 3;
  const auto seconds = seconds_of(integer_at<std::uint32_t>(block, field::timestamp));
  if (!known || !seconds || count * stride > data_size || (log.stored && width != log.width))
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
  if (anchors_.empty() || (anchor.sample >= anchors_.back().sample + anchor_spacing &&
                           anchor.time > anchors_.back().time))
    anchors_.push_back(anchor);
  latest_ = anchor;
  stretch_samples_ += static_cast<double>(count);
  next_sequence_ = sequence + 1;
  log.rate = nominal_rate_ = rate;
  log.width = width;

  std::int16_t* out = log.add(0, rate, count);
  const Bytes data = block.substr(field::data, data_size);
  if (!packing) {
    unpack(data, count, out);
  } else if (axes == width) {
    std::memcpy(out, data.data(), count * stride);
  } else {
    for (size_t i = 0; i < count; ++i) std::memcpy(out + 6 * i, &data[i * stride], 12);
  }
  const unsigned scales = integer_at<std::uint16_t>(block, field::scales), gyro = scales >> 10 & 7;
  Run& run = log.runs.back();
  run.accel_scale = 1.0f / static_cast<float>(256 << (packing ? scales >> 13 : 0));
  run.gyro_scale = static_cast<float>((gyro ? 8000.0 / (1 << gyro) : gyro_range_) / 32768);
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
  if (anchors_.empty()) return;
  if (anchors_.size() > 1 && latest_.sample < anchors_.back().sample + anchor_spacing / 2 &&
      latest_.sample > anchors_.back().sample && latest_.time > anchors_.back().time)
    anchors_.pop_back();
  if (latest_.sample > anchors_.back().sample && latest_.time > anchors_.back().time)
    anchors_.push_back(latest_);
  const Anchor first = anchors_.front(), final = anchors_.back();
  const double rate_ratio =
      (final.sample - first.sample) / (final.time - first.time) / nominal_rate_;
  if (std::abs(rate_ratio - 1) <= 2 * rate_error) {
    rate_ratio_ = rate_ratio;
    // The stretch is too short to measure its own rate.
  } else {
    anchors_ = {first, {first.sample + nominal_rate_ * rate_ratio_, first.time + 1}};
  }

  size_t k = 0;
  const auto time_of = [&](double sample) {
    while (k + 2 < anchors_.size() && anchors_[k + 1].sample <= sample) ++k;
    const Anchor from = anchors_[k], to = anchors_[k + 1];
    return from.time + (sample - from.sample) * (to.time - from.time) / (to.sample - from.sample);
  };
  for (double sample = 0; first_run_ < log.runs.size(); ++first_run_) {
    Run& run = log.runs[first_run_];
    run.start = time_of(sample);
    sample += run.size;
    run.rate = run.size / (time_of(sample) - run.start);
  }
  anchors_.clear();
  stretch_samples_ = 0;
}

void Axivity::finish(Log& log) {
  date_stretch(log);
  log.put_in_order();
}

}  // namespace jostle::devices

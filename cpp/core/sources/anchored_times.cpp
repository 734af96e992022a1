#include "core/sources/anchored_times.hpp"

#include <bit>
#include <cmath>
#include <cstring>
#include <numeric>

#include "core/base/simd.hpp"

namespace jostle {
namespace {

// A double with this value holds a smaller whole number in its lowest bits. It is 52 days in ns.
constexpr double longest_span = 0x1p52;
constexpr double exact_clip_step = 5, longest_exact_clip = 60;  // s
constexpr size_t widest_step = 4;                               // bytes
constexpr size_t anchors_at_once = 64, longest_index = 1 << 15;
constexpr size_t steps_at_once = 4 * longest_anchored;

// A division cannot be fused with the sum, so every processor gives the same bits.
JOSTLE_INLINE inline double time_after(double start, double nanoseconds) {
  return start + nanoseconds / 1e9;
}

bool is_whole(double number) {
  return number >= 0 && number < longest_span && number == std::floor(number);
}

// Writes the times that follow an anchor, from `skipped` rows after it. `steps` are those of the
// anchor's row onwards, and four bytes can be read at each.
void decode(const Anchor& anchor, const std::byte* steps, size_t step_bytes, size_t skipped,
            Output time) {
  const auto least = static_cast<std::uint64_t>(anchor.least);
  const auto tick = static_cast<std::uint64_t>(anchor.tick);
  const std::uint32_t mask = 0xffff'ffff >> (32 - 8 * step_bytes);
  auto sum = std::bit_cast<std::uint64_t>(longest_span);
  const auto advance = [&] {
    std::uint32_t step;
    std::memcpy(&step, steps += step_bytes, sizeof step);
    sum += least + tick * (step & mask);
  };
  for (size_t i = 0; i < skipped; ++i) advance();
  time[0] = std::bit_cast<double>(sum);
#pragma GCC unroll 4
  for (size_t i = 1; i < time.size(); ++i) {
    advance();
    time[i] = std::bit_cast<double>(sum);
  }
  simd::dispatch([time, start = anchor.time]<int W>() JOSTLE_INLINE {
    for (double& each : time) each = time_after(start, each - longest_span);
  });
}

// Decides how far a decoded time may be from the original.
struct Fidelity {
  double tolerance, first, last;  // s; the last two are the stream's ends

  // Clipping compares times exactly, so one that lies on a likely edge must not move across it.
  bool allows(double decoded, double time) const {
    const auto on_edge = [&](double from_end) {
      return from_end < longest_exact_clip + 0.5 &&
             std::abs(std::remainder(from_end, exact_clip_step)) <= 4 * tolerance;
    };
    return decoded == time || (std::abs(decoded - time) <= tolerance && !on_edge(time - first) &&
                               !on_edge(last - time));
  }
};

// Encodes as many of the first `count` times as one anchor can serve, and returns their number.
// `time` also has the time that follows them, if there is one. `steps` gets each row's step.
size_t encode_run(Values time, size_t count, const Fidelity& fidelity, std::uint64_t largest,
                  Anchor& anchor, std::uint64_t* steps) {
  std::uint64_t least = 0, most = 0, tick = 0;
  double elapsed = 0, previous = time[0];
  size_t row = 1;
  for (; row < count; ++row) {
    const double nanoseconds = std::rint((time[row] - time[0]) * 1e9);
    const double decoded = time_after(time[0], nanoseconds);
    // The next row may become an anchor, and then keeps its own time.
    const bool in_order = decoded > previous && (row + 1 == time.size() || decoded < time[row + 1]);
    if (!(in_order && nanoseconds < longest_span && fidelity.allows(decoded, time[row]))) break;
    const auto step = static_cast<std::uint64_t>(nanoseconds - elapsed);
    if (row == 1) least = most = step;
    const std::uint64_t low = std::min(least, step), high = std::max(most, step);
    const std::uint64_t change = step > least ? step - least : least - step;
    const bool on_tick = tick == 1 || change == 0 || (tick && change % tick == 0);
    const std::uint64_t common = on_tick ? tick : std::gcd(tick, change);
    if (high - low > largest && (high - low) / common > largest) break;
    least = low, most = high, tick = common;
    steps[row] = step;
    elapsed = nanoseconds, previous = decoded;
  }
  steps[0] = 0;
  for (size_t i = 1; i < row; ++i)
    steps[i] = tick > 1 ? (steps[i] - least) / tick : steps[i] - least;
  anchor.time = time[0];
  anchor.least = static_cast<double>(least);
  anchor.tick = static_cast<double>(tick);
  return row;
}

size_t size_of(const EncodedTimes& times) { return times.steps.size() + times.anchors.size(); }

// Returns the times with steps of this many bytes, or nothing if they need `limit` bytes or more.
std::optional<EncodedTimes> encode_with(const Source& source, double tolerance, size_t step_bytes,
                                        size_t limit) {
  EncodedTimes encoded;
  Reader reader(source);
  const Fidelity fidelity{tolerance, source.time_at(0), source.time_at(source.size() - 1)};
  std::uint64_t steps[longest_anchored];
  std::byte packed[longest_anchored * widest_step + sizeof(std::uint64_t)];
  const std::uint64_t largest = (std::uint64_t{1} << 8 * step_bytes) - 1;
  for (size_t first = 0; first < source.size(); first += longest_anchored) {
    const size_t count = std::min(longest_anchored, source.size() - first);
    const Values time = reader.time({first, std::min(source.size(), first + count + 1)});
    for (size_t row = 0; row < count;) {
      Anchor anchor{static_cast<double>(first + row), 0, 0, 0};
      row += encode_run(time.subspan(row), count - row, fidelity, largest, anchor, steps + row);
      if (!std::isfinite(anchor.time)) return {};
      encoded.anchors.append(std::as_bytes(std::span(&anchor, 1)));
    }
    if (source.size() * step_bytes + encoded.anchors.size() >= limit) return {};
    for (size_t row = 0; row < count; ++row)
      std::memcpy(packed + row * step_bytes, steps + row, sizeof *steps);
    encoded.steps.append({packed, count * step_bytes});
    checkpoint();
  }
  return encoded;
}

}  // namespace

// Calls visit(anchor, rows) with each anchor and the rows that it serves, up to `last_row`. Every
// walk checks its anchors, because a file may change after it was opened.
template <class Visit>
void AnchoredTimes::walk(size_t first_anchor, size_t last_row, Visit visit) const {
  Anchor batch[anchors_at_once + 1];
  for (size_t at = first_anchor; at < anchor_count_; at += anchors_at_once) {
    const size_t count = std::min(anchors_at_once, anchor_count_ - at);
    const bool is_last = at + count == anchor_count_;
    anchors_->read(at, std::span(batch, count + !is_last));
    if (is_last) batch[count].row = static_cast<double>(rows_);
    for (size_t i = 0; i < count; ++i) {
      const Anchor& anchor = batch[i];
      const double end = batch[i + 1].row;
      require_intact(is_whole(anchor.row) && is_whole(end) && anchor.row < end &&
                         end - anchor.row <= longest_anchored &&
                         end <= static_cast<double>(rows_) && std::isfinite(anchor.time) &&
                         is_whole(anchor.least) && is_whole(anchor.tick),
                     name_);
      visit(anchor, Range{static_cast<size_t>(anchor.row), static_cast<size_t>(end)});
      if (static_cast<size_t>(end) >= last_row) return;
    }
  }
}

AnchoredTimes::AnchoredTimes(SharedDataset steps, SharedDataset anchors, size_t rows,
                             std::string name)
    : steps_(std::move(steps)),
      anchors_(std::move(anchors)),
      rows_(rows),
      step_bytes_(rows ? steps_->size() / rows : 0),
      anchor_count_(anchors_->size() / sizeof(Anchor)),
      stride_(std::max(anchors_at_once / 4, anchor_count_ / longest_index + 1)),
      name_(std::move(name)) {
  require_intact(step_bytes_ >= 1 && step_bytes_ <= widest_step &&
                     steps_->size() == rows * step_bytes_ && anchors_->size() % sizeof(Anchor) == 0,
                 name_);
  size_t number = 0;
  walk(0, rows, [&](const Anchor&, Range served) {
    if (number % stride_ == 0) index_.push_back(served.first);
    if (++number % block_rows == 0) checkpoint();
  });
  require_intact(number == anchor_count_ && number > 0 && index_[0] == 0, name_);
}

void AnchoredTimes::read(Range rows, Output time) const {
  if (rows.size() == 0) return;
  std::byte steps[(steps_at_once + 1) * widest_step];
  Range loaded;
  size_t next = rows.first;
  const auto after = static_cast<size_t>(std::ranges::upper_bound(index_, next) - index_.begin());
  walk((after - 1) * stride_, rows.last, [&](const Anchor& anchor, Range served) {
    if (served.last <= next) return;
    require_intact(served.first <= next, name_);
    const size_t last = std::min(served.last, rows.last);
    if (last > loaded.last || served.first < loaded.first) {
      loaded = {served.first, std::min(rows.last, served.first + steps_at_once)};
      const size_t size = loaded.size() * step_bytes_;
      steps_->read(loaded.first * step_bytes_, std::span(steps, size));
      std::memset(steps + size, 0, widest_step);
    }
    decode(anchor, steps + (served.first - loaded.first) * step_bytes_, step_bytes_,
           next - served.first, time.subspan(next - rows.first, last - next));
    next = last;
  });
  require_intact(next == rows.last, name_);
}

std::optional<EncodedTimes> encode_times(const Source& source, double tolerance) {
  std::optional<EncodedTimes> best;
  size_t limit = source.size() * sizeof(double);
  for (size_t bytes = 1; bytes <= widest_step && source.size() * bytes < limit; ++bytes) {
    if (auto encoded = encode_with(source, tolerance, bytes, limit)) {
      limit = size_of(*encoded);
      best = std::move(encoded);
    }
  }
  return best;
}

}  // namespace jostle

#include "core/stages/piece_consumer.hpp"

#include "core/base/simd.hpp"

namespace jostle {
namespace {

// Returns how many time steps come before the first gap.
size_t steps_before_gap(Values time, double longest_step) {
  constexpr size_t at_once = 128;
  return simd::dispatch([=]<int W>() JOSTLE_INLINE {
    size_t steps = 0;
    for (; steps + at_once < time.size(); steps += at_once) {
      const double* some = &time[steps];
      size_t gaps = 0;
      for (size_t i = 0; i < at_once; ++i) gaps += some[i + 1] - some[i] > longest_step;
      if (gaps) break;
    }
    while (steps + 1 < time.size() && time[steps + 1] - time[steps] <= longest_step) ++steps;
    return steps;
  });
}

}  // namespace

size_t PieceConsumer::advance(const Window& window) {
  while (in_piece_ || seen_ < window.last()) {
    if (!in_piece_) {
      first_ = needed_ = seen_++;
      begin_piece(window.time_at(first_));
    }
    seen_ += steps_before_gap(window.time_of({seen_ - 1, window.last()}), longest_step_);
    const size_t last = seen_;
    in_piece_ = last == window.last() && !window.ended;
    const Range rows{needed_, last};
    const size_t needed = advance_piece(
        {needed_ - first_, window.time_of(rows), window.vectors_of(rows), !in_piece_});
    // The last row is kept, because the next time step starts there.
    if (in_piece_) return needed_ = std::clamp(first_ + needed, needed_, last - 1);
  }
  if (window.ended) end_stream();
  return window.last();
}

}  // namespace jostle

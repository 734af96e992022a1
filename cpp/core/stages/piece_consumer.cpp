#include "core/stages/piece_consumer.hpp"

namespace jostle {

size_t PieceConsumer::advance(const Window& window) {
  while (in_piece_ || seen_ < window.last()) {
    if (!in_piece_) {
      first_ = needed_ = seen_++;
      begin_piece(window.time_at(first_));
    }
    size_t last = seen_;
    while (last < window.last() && window.time_at(last) - window.time_at(last - 1) <= longest_step_)
      ++last;
    seen_ = last;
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

// A PieceConsumer splits a stream at its gaps, and works on one piece after the other.
#pragma once

#include "core/pipeline/feed.hpp"

namespace jostle {

class PieceConsumer : public Consumer {
 public:
  explicit PieceConsumer(double longest_step) : longest_step_(longest_step) {}

  size_t advance(const Window& window) final;

 private:
  // `start` is the time of the piece's first row.
  virtual void begin_piece(double start) = 0;
  // Works as `advance` does, but the rows are numbered from the start of the piece, and `ended`
  // marks the end of the piece. The window is never empty.
  virtual size_t advance_piece(const Window& piece) = 0;
  virtual void end_stream() = 0;

  double longest_step_;  // s
  bool in_piece_ = false;
  // These are rows of the stream: the piece's first, the first that is needed, and the first
  // unseen.
  size_t first_ = 0, needed_ = 0, seen_ = 0;
};

}  // namespace jostle

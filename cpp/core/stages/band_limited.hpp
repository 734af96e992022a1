// This stage resamples each piece of a stream to 30 Hz as it passes; see BandLimit.
#pragma once

#include "core/pipeline/pass.hpp"
#include "core/signal/band_limit.hpp"
#include "core/stages/piece_consumer.hpp"

namespace jostle {

class BandLimited : public PieceConsumer {
 public:
  class Listener {
   public:
    virtual ~Listener() = default;

    // `start` is the time of the piece's first vector.
    virtual void begin_piece(double start) = 0;
    // Takes the next vectors, in whole tenths of a second unless the piece ends with them.
    virtual void add(Values vectors) = 0;
    virtual void end_piece() {}
    virtual void end_stream() = 0;
  };

  // Returns the pass's stage for the stream at even time steps. It bridges the gaps of up to
  // `bridged` seconds. Methods share one stage if they get the same pieces.
  static BandLimited& of(Pass& pass, double bridged = 0);

  BandLimited(Pass& pass, double longest_step);
  BandLimited(double dt, double longest_step) : PieceConsumer(longest_step), limit_(dt) {}

  // The listener must live as long as the stage is used.
  void subscribe(Listener& listener) { listeners_.push_back(&listener); }

 private:
  void begin_piece(double start) override;
  size_t advance_piece(const Window& piece) override;
  void end_stream() override;

  BandLimit limit_;
  std::vector<Listener*> listeners_;
  double start_ = 0;  // s
  size_t done_ = 0;   // outputs of the piece
};

}  // namespace jostle

// This stage computes the counts of each tenth of a second, once for all lengths of epoch.
#pragma once

#include <functional>

#include "core/base/notes.hpp"
#include "core/methods/counts/counter.hpp"
#include "core/methods/counts/power_of_two.hpp"
#include "core/stages/band_limited.hpp"

namespace jostle {

// At one of ActiGraph's rates it consumes the stream itself. Otherwise it listens to BandLimited.
// Tenths are numbered from the stream's first sample.
class TenthCounts : public PieceConsumer, public BandLimited::Listener {
 public:
  struct Subscriber {
    // Takes the number of a tenth, and three counts for it and for each of those that follow.
    std::function<void(double, Values)> add;
    // Hears that no tenth with a lower number than this will come.
    std::function<void(double)> close_before;
  };

  // Throws Skip if the rate does not suit.
  explicit TenthCounts(Pass& pass);
  // `rate` is as in CountParameters.
  TenthCounts(int rate, double first_time, double longest_step)
      : PieceConsumer(longest_step), rate_(rate), origin_(first_time) {}

  void subscribe(Subscriber subscriber) { subscribers_.push_back(std::move(subscriber)); }
  double origin() const { return origin_; }
  const Notes& notes() const { return notes_; }

 private:
  void begin_piece(double start) override;
  size_t advance_piece(const Window& piece) override;
  void add(Values vectors) override;
  void end_stream() override;

  size_t count_directly(const Window& piece);
  size_t count_resampled(const Window& piece);
  double tenth_at(double time) const;
  void give(Values counts);
  void close_before(double tenth) const;

  int rate_;
  double origin_;  // s
  Notes notes_;
  std::vector<Subscriber> subscribers_;

  Counter counter_;
  std::optional<PowerOfTwoResampler> resampler_;
  size_t done_ = 0;  // rows of the piece that the counter has taken
  double next_tenth_ = 0;
  Counter::Room room_;
};

}  // namespace jostle

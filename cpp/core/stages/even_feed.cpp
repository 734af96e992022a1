#include "core/stages/even_feed.hpp"

#include "core/signal/spline.hpp"
#include "core/stages/piece_consumer.hpp"

namespace jostle {
namespace {

// Each block of a piece gets a spline of its own, through `overlap` more rows on each side. The
// effect of a spline's end falls at least by half with each row, so it is below rounding there.
constexpr size_t spline_block = 4096, overlap = 96;

class EvenFeed : public PieceConsumer {
 public:
  explicit EvenFeed(Pass& pass)
      : PieceConsumer(pass.plan().sampling.steps.longest_step), dt_(pass.plan().sampling.steps.dt) {
    pass.feed().add(*this);
  }

  Feed feed;

 private:
  void begin_piece(double start) override {
    start_ = start;
    next_step_ = 0;
    done_ = 0;
  }

  size_t advance_piece(const Window& piece) override {
    while (piece.ended ? done_ < piece.last() : done_ + spline_block + overlap <= piece.last()) {
      const size_t end = done_ + spline_block;
      const Range knots{first_knot(), std::min(end + overlap, piece.last())};
      const double until = end < piece.last() ? piece.time_at(end) : never;
      resample(piece.time_of(knots), piece.vectors_of(knots), until);
      done_ = end;
    }
    return first_knot();
  }

  void end_stream() override { feed.finish(); }

  size_t first_knot() const { return done_ - std::min(done_, overlap); }

  // Passes on the even times before `until` that the knots cover.
  void resample(Values time, Values vectors, double until) {
    const double steps = even_steps_in(time.back() - start_, dt_);
    const auto next_time = [&] { return start_ + next_step_ * dt_; };
    const auto more = [&] { return next_step_ <= steps && next_time() < until; };
    while (more()) {
      for (wanted_.clear(); wanted_.size() < block_rows && more(); ++next_step_)
        wanted_.push_back(next_time());
      values_.resize(3 * wanted_.size());
      spline(time, vectors, 3, never, wanted_, values_);
      feed.push(wanted_, values_);
      checkpoint();
    }
  }

  static constexpr double never = std::numeric_limits<double>::infinity();

  double dt_, start_ = 0;  // s
  double next_step_ = 0;   // the number of the piece's next even time
  size_t done_ = 0;        // rows of the piece
  std::vector<double> wanted_, values_;
};

}  // namespace

Feed& even_feed(Pass& pass) {
  const Plan& plan = pass.plan();
  const bool resampled = plan.sampling.changing_rate && !plan.clock.median_step;
  return resampled ? pass.shared<EvenFeed>(0).feed : pass.feed();
}

}  // namespace jostle

#include "core/methods/steps/steps_method.hpp"

#include <cmath>
#include <deque>

#include "core/methods/steps/walking.hpp"
#include "core/stages/piece_consumer.hpp"
#include "core/stages/requirements.hpp"

namespace jostle {
namespace {

// It watches the stream's times only to learn which epochs have samples. A second on foot counts in
// the last of those that starts at or before its middle.
class StepEpochs : public Analysis, public PieceConsumer {
 public:
  StepEpochs(Pass& pass, Walking& walking, double epoch, Rows& table)
      : PieceConsumer(pass.plan().sampling.steps.longest_step),
        walking_(walking),
        table_(table),
        origin_(pass.plan().first_time),
        epoch_(epoch) {
    walking.subscribe([this](const WalkedSecond& second) {
      waiting_.push_back(second);
      count_waiting();
    });
    pass.feed().add(*this);
  }

  void finish() override {
    seen_until_ = std::numeric_limits<double>::infinity();
    count_waiting();
    while (!open_.empty()) close_epoch();
  }

 private:
  // These are the numbers of consecutive epochs. `last` is included.
  struct Run {
    double first, last;
  };

  void begin_piece(double start) override {
    const double number = number_at(start);
    if (open_.empty() || number > open_.back().last + 1) open_.push_back({number, number});
  }

  size_t advance_piece(const Window& piece) override {
    seen_until_ = piece.time.back();
    open_.back().last = number_at(seen_until_);
    count_waiting();
    if (waiting_.empty()) close_until(walking_.final_until());
    return piece.last();
  }

  void end_stream() override {}

  double number_at(double time) const { return std::floor((time - origin_ + edge_slack) / epoch_); }
  double start_of(double number) const { return origin_ + epoch_ * number; }

  void count_waiting() {
    for (; !waiting_.empty() && waiting_.front().middle <= seen_until_; waiting_.pop_front()) {
      close_until(waiting_.front().middle);
      steps_ += waiting_.front().steps;
      ++seconds_;
    }
  }

  // Closes each epoch whose successor has started by this time.
  void close_until(double time) {
    while (true) {
      const Run& run = open_.front();
      if (run.first == run.last && open_.size() == 1) return;
      if (start_of(run.first < run.last ? run.first + 1 : open_[1].first) > time) return;
      close_epoch();
    }
  }

  void close_epoch() {
    Run& run = open_.front();
    table_.add({start_of(run.first), std::exchange(steps_, 0), std::exchange(seconds_, 0)});
    if (run.first >= run.last) return open_.pop_front();
    // Beyond 2^53, adding one may leave a number as it is.
    run.first = std::max(run.first + 1, std::nextafter(run.first, run.last));
  }

  const Walking& walking_;
  Rows& table_;
  double origin_, epoch_;  // s
  double seen_until_ = -std::numeric_limits<double>::infinity();
  std::deque<WalkedSecond> waiting_;  // Their epochs are not known yet.
  std::deque<Run> open_;              // the epochs with samples that have no row yet
  double steps_ = 0, seconds_ = 0;    // of the first of those
};

}  // namespace

std::unique_ptr<Analysis> StepsMethod::start(Pass& pass, Report& report) const {
  require_whole_epoch(epoch_);
  return std::make_unique<StepEpochs>(pass, Walking::of(pass, parameters_), epoch_,
                                      report.tables[0]);
}

}  // namespace jostle

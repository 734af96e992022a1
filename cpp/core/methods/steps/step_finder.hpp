// A StepFinder is the whole algorithm of the step counter, from vectors at 30 Hz to the seconds on
// foot. The stages after it know only those seconds, and `final_until`.
#pragma once

#include "core/methods/steps/bouts.hpp"
#include "core/stages/band_limited.hpp"

namespace jostle {

class StepFinder : public BandLimited::Listener {
 public:
  StepFinder(const StepParameters& parameters, Bouts::Give give)
      : parameters_(parameters), give_(std::move(give)), seconds_(parameters.span) {}

  // Every second on foot whose middle is before this time has been given.
  double final_until() const {
    constexpr double never = std::numeric_limits<double>::infinity();
    return ended_ ? never : bouts_ ? bouts_->final_until() : -never;
  }

 private:
  void begin_piece(double start) override {
    seconds_ = GaitSeconds(parameters_.span);
    bouts_.emplace(parameters_, start, give_);
  }

  void add(Values vectors) override {
    seconds_.add(vectors, found_);
    join_found();
  }

  void end_piece() override {
    seconds_.finish(found_);
    join_found();
    bouts_->finish();
  }

  void end_stream() override { ended_ = true; }

  void join_found() {
    for (const GaitSecond& second : found_) bouts_->add(second);
    found_.clear();
  }

  StepParameters parameters_;
  Bouts::Give give_;
  GaitSeconds seconds_;
  std::vector<GaitSecond> found_;
  std::optional<Bouts> bouts_;
  bool ended_ = false;
};

}  // namespace jostle

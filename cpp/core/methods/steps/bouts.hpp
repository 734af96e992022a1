// Joins the seconds of one piece to bouts of steady rhythm, and gives the seconds on foot.
#pragma once

#include <functional>

#include "core/base/spool.hpp"
#include "core/methods/steps/gait_seconds.hpp"
#include "core/methods/steps/steps.hpp"

namespace jostle {

// A bout is judged by its mean regularity, so its seconds wait until it ends. They wait in a spool,
// because a bout can have any length.
class Bouts {
 public:
  using Give = std::function<void(const SecondOnFoot&)>;

  // `start` is the time at which the piece starts.
  Bouts(const StepParameters& parameters, double start, Give give)
      : parameters_(parameters), start_(start), give_(std::move(give)) {}

  // These take the next second, and the end of the piece.
  void add(const GaitSecond& second);
  void finish() { close_bout(); }

  // Every second on foot whose middle is before this time has been given.
  double final_until() const;

 private:
  void close_bout();
  void give_bout();
  // Returns whether a bout from this second on would carry the cadence over the pause before it.
  bool ends_pause(double first) const;
  double bout_first() const { return next_ - static_cast<double>(cadences_.size()); }

  StepParameters parameters_;
  double start_;
  Give give_;
  double next_ = 0;  // the number of the next second

  // These describe the bout that is open.
  Rows cadences_;
  double first_cadence_ = 0, last_cadence_ = 0, regularity_sum_ = 0;

  // These describe the pause since the last bout that was counted.
  double pause_first_ = 0;  // 0 before the first bout
  double cadence_before_ = 0;
  Rows moving_;  // the numbers of its seconds that are moving
};

}  // namespace jostle

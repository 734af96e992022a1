// Checks that a stream keeps one of ActiGraph's rates, from one block of times after the other.
#pragma once

#include <optional>

#include "core/base/samples.hpp"

namespace jostle {

// A ClockCheck does the work of `keeps_rate`.
class ClockCheck {
 public:
  // The stream has `size` times, and starts at `first_time`.
  ClockCheck(double rate, double longest_step, size_t size, double first_time);

  // Takes the next times, after the first. Returns false if the check has failed, whatever follows.
  bool add(Values time);

  // Returns the result after the last time.
  bool passed() { return !failed_ && (!stray_ || follow_stray()); }

 private:
  // A Stray is a time that is off the clock. The next time shows whether the clock has moved.
  struct Stray {
    double lateness;  // s
    bool drifted;     // Its time step was right, so the error has built up slowly.
  };

  bool all_on_time(Values time) const;
  void add_each(Values time);
  bool follow_stray();

  double rate_, longest_step_;
  size_t errors_left_;
  double start_, previous_;  // s, the piece's first time and its latest
  double steps_ = 0;         // time steps between those
  double shift_ = 0;         // s by which wrong time steps have moved the clock since the last gap
  std::optional<Stray> stray_;
  bool failed_ = false;
};

}  // namespace jostle

// A long stream is read again after the survey, and its file may have changed since. The methods
// rely on times that increase and on values that are possible, so those are checked again.
#pragma once

#include <limits>

#include "core/base/statistics.hpp"
#include "core/signal/timing.hpp"
#include "core/survey/repair.hpp"

namespace jostle {

class SecondReading {
 public:
  explicit SecondReading(StreamName name) : largest_(largest_possible(name)) {}

  // Takes the next rows. It throws Refusal if the survey cannot have let them pass.
  void check(Values time, Values values) {
    if (time.empty()) return;
    if (!(time.front() > latest_ && increasing(time) && peak(values) <= largest_))
      throw Refusal("FILE_CHANGED");
    latest_ = time.back();
  }

 private:
  double largest_, latest_ = -std::numeric_limits<double>::infinity();
};

}  // namespace jostle

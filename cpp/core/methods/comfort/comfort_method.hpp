// This is the method `comfort` of a batch. Its one table has a row for the trip.
#pragma once

#include "core/methods/comfort/comfort.hpp"
#include "core/pipeline/method.hpp"

namespace jostle {

// `kept` is the acceleration without gravity after clipping, `up` has a row for each of its rows,
// and `steps` is its timing. Both are resampled if the rate changes.
Comfort comfort_of(const Stream& kept, const SharedValues& up, const Timing& steps,
                   const ClockRules& clock, const Weightings& weightings);

class ComfortMethod : public HoldingMethod {
 public:
  explicit ComfortMethod(const Weightings& weightings) : weightings_(weightings) {}

  size_t table_count() const override { return 1; }
  void run(Signals& signals, Report& report) const override;

 private:
  Weightings weightings_;
};

}  // namespace jostle

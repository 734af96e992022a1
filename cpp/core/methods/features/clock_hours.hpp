// Finds the local clock hours in which a trip has samples.
#pragma once

#include <functional>
#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

struct ClockHour {
  double start, end;  // Unix times
  int number;         // from 0 to 23, on the local clock
};

// Returns the hours that have samples, so a long gap is cheap. `start` is the Unix time at time 0,
// and `utc_offset` is that of TripFacts. Throws Refusal for a time outside the years 1 to 9999.
std::vector<ClockHour> clock_hours(Values time, double start,
                                   const std::function<double(double)>& utc_offset);

}  // namespace jostle

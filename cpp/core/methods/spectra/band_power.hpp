// Computes the area under a spectrum between two frequencies.
#pragma once

#include "core/base/samples.hpp"

namespace jostle {

// All fields are NaN if the spectrum covers none of the band.
struct BandPower {
  double power = undefined;
  double low = undefined, high = undefined;  // Hz, the part of the band that is covered
};

// Integrates `power` from `low` to `high` Hz by the trapezoid rule, and interpolates at both edges.
// Where `power` is NaN, the band is not covered.
BandPower integrated_power(Values frequency, Values power, double low, double high);

}  // namespace jostle

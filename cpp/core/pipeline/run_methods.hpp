// Runs methods on the signals of one trip.
#pragma once

#include "core/pipeline/method.hpp"

namespace jostle {

// Returns a report for each method. The streaming methods share one pass over their stream. A
// method that fails does not stop the others, and no method changes what another one reads.
std::vector<Report> run_methods(const TripMethods& methods, Signals& signals);

}  // namespace jostle

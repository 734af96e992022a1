// Clusters a trip's events to regions, and measures how stable those are. Both need all events.
#pragma once

#include <cstdint>

#include "core/methods/shakes/shake_events.hpp"

namespace jostle {

struct RandomRuns {
  // `runs`, default 100. The stability map runs k-means this often for each threshold.
  size_t runs;
  // `seed`, default 0. It decides the events from which those runs start.
  std::uint64_t seed;
};

// Returns the regions of the events, by exact k-means. With 0 `regions`, each burst is one.
std::vector<ShakeRegion> regions_of(const ShakeEvents& events, size_t regions, Quiet& quiet);

struct Stability {
  double threshold;  // m/s³
  double time;       // s, of a sample
  double share;      // of the runs that put this sample in a region, and those up to the next row
};

// Returns, for one threshold after the other, a row for the first sample and for each sample at
// which the share changes. `events` must have those of the lowest threshold. `regions` is as above.
std::vector<Stability> stability_of(const ShakeEvents& events, double first_time, Values thresholds,
                                    size_t regions, const RandomRuns& random, Quiet& quiet);

}  // namespace jostle

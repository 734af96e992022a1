// The method `shakes` gives five tables. Bursts, events and the peaks of jerk stream. The regions
// and the stability map come at the end, from the events, which are kept until then.
#pragma once

#include "core/methods/shakes/shake_regions.hpp"
#include "core/pipeline/method.hpp"

namespace jostle {

struct ShakeParameters {
  // `threshold`, default 500 m/s³. A sample with more jerk is an event.
  double threshold;
  // `regions`, default 5. The events form this many clusters. With 0 there is one for each burst.
  size_t regions;
  // `quiet`, in s. A longer time without events ends a burst; see Quiet for the default.
  std::optional<double> quiet;
  RandomRuns random;
};

class ShakesMethod : public StreamingMethod {
 public:
  // `thresholds` are those of the stability map, in increasing order. If there are none, multiples
  // of the parameters' threshold are taken. A block of jerk has at most `envelope` samples.
  ShakesMethod(const ShakeParameters& parameters, std::vector<double> thresholds, size_t envelope);

  size_t table_count() const override { return 5; }
  // Returns `total`, or `linear` if `total` cannot be derived for the whole trip.
  StreamName input(Signals& signals, Notes& notes) const override;
  std::unique_ptr<Analysis> start(Pass& pass, Report& report) const override;

 private:
  ShakeParameters parameters_;
  std::vector<double> thresholds_;
  size_t envelope_;
};

}  // namespace jostle

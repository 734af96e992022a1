// This is kept for released programs. It wraps SpectraMethod, which new programs should use.
#pragma once

#include "core/batch/plain_trips.hpp"
#include "core/methods/spectra/trip_spectrum.hpp"

namespace jostle {

// The settings that a batch needs in addition to the SpectrumRequest.
struct SpectraRules {
  // `clip`, default 20 s. This much is cut off each end of the trip.
  double clip;
  // `min_samples`, default 400 samples. A trip that has fewer after clipping is declined.
  size_t min_samples;
  // True if `timestep` is "median". By default the time step is the mean one.
  bool median_step;
  // `g`, default 9.8 m/s². It converts acceleration to g-force.
  double g;
  // A trip whose peak is below this many g is declined, because its sensor may be dead.
  double faintest;
  // True if `scaling` is "density". By default the result is S, which grows with the duration.
  bool density;
  // `peak_count`, default 8 peaks. Only so many of the largest are kept.
  size_t peak_count;
};

// The kernel writes the tables trips, spectra, g_force and peaks. The arrays that `request` points
// into must live as long as the kernel.
class SpectraKernel : public TripKernel {
 public:
  SpectraKernel(const SpectrumRequest& request, const SpectraRules& rules)
      : request_(request), rules_(rules) {}

  bool run(Values time, Values linear, const StreamRules& stream, TripRows& rows) const override;

 private:
  SpectrumRequest request_;
  SpectraRules rules_;
};

}  // namespace jostle

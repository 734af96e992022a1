// Computes frequency-weighted acceleration after ISO 2631-1. The weightings are applied in the
// frequency domain, where they are exact up to the Nyquist frequency. A Wk filter from the bilinear
// transform, at a sample rate of 100 Hz, would be 37% too low at 31.5 Hz.
#pragma once

#include <complex>

#include "core/base/samples.hpp"

namespace jostle {

// f1 to f6 are corner frequencies in Hz, and q4 to q6 are their quality factors, named as in the
// standard. An infinite corner frequency removes its term.
struct Weighting {
  double f1, f2, f3, f4, q4, f5, q5, f6, q6;

  // Returns the complex gain at a frequency in Hz.
  std::complex<double> response(double frequency) const;
};

struct Weightings {
  // `wk`, by default the standard's Wk. It weights the vertical RMS and the vibration dose value.
  Weighting vertical;
  // `wd`, by default the standard's Wd. It weights the horizontal RMS.
  Weighting horizontal;
  // `wf`, by default the standard's Wf. It weights the motion sickness dose value.
  Weighting sickness;
};

struct Comfort {
  double vertical, horizontal;  // weighted RMS, m/s²
  double vdv;                   // m/s^1.75, the vibration dose value
  double msdv;                  // m/s^1.5, the motion sickness dose value
};

// Weights the parts of `linear` along and across `up`, which need not have unit length. The samples
// must be `dt` seconds apart, except at gaps.
Comfort ride_comfort(Values time, Values linear, Values up, double dt, double longest_step,
                     const Weightings& weightings);

}  // namespace jostle

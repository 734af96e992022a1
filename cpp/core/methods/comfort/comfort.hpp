// ISO 2631-1 weighted acceleration. Weights apply in the frequency domain, where they are exact up
// to the Nyquist frequency; a bilinear Wk at 100 Hz reads 37% low at 31.5 Hz.
#pragma once

#include <complex>

#include "core/base/samples.hpp"

namespace jostle {

// Corner frequencies in Hz and their resonance factors. An infinite corner drops its term.
struct Weighting {
  double f1, f2, f3, f4, q4, f5, q5, f6, q6;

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
  double vdv;                   // m/s^1.75
  double msdv;                  // m/s^1.5
};

// `up` need not have unit length.
Comfort ride_comfort(Values time, Values linear, Values up, double dt, double longest_step,
                     const Weightings& weightings);

}  // namespace jostle

// Finds the fractional-octave bands of IEC 61260, in its base-ten system.
#pragma once

#include <cstdint>
#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

// These are the bands that are at least one bin wide, and end below the Nyquist frequency.
struct OctaveBands {
  // An octave has `fraction` bands. An even number puts an edge at 1 Hz, and an odd one a centre.
  OctaveBands(size_t samples, double dt, int fraction);

  size_t size() const { return centres.size(); }

  std::vector<double> centres, edges;  // Hz
  std::vector<std::int64_t> cuts;      // each band's first bin, and the bin after the last band
};

}  // namespace jostle

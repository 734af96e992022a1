// Designs Butterworth filters from frequencies in Hz, and refuses those that a rate cannot carry.
#pragma once

#include "core/base/notes.hpp"
#include "core/signal/butterworth.hpp"

namespace jostle {

// Returns whether `cutoff` is below the Nyquist frequency by more than a rounding error.
inline bool carries(double rate, double cutoff) { return cutoff < rate / 2 * (1 - 1e-9); }

// Returns the sections of a low-pass or high-pass filter.
inline std::vector<Section> design_filter(FilterKind kind, int order, double rate, double cutoff) {
  if (!carries(rate, cutoff)) throw Refusal("ABOVE_NYQUIST", {{"cutoff", cutoff}, {"rate", rate}});
  return butterworth(kind, order, cutoff / rate, cutoff / rate);
}

}  // namespace jostle

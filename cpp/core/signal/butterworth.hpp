// Designs Butterworth filters as second-order sections, by the bilinear transform.
#pragma once

#include <vector>

#include "core/signal/sections.hpp"

namespace jostle {

enum class FilterKind { lowpass, highpass, bandpass, bandstop };

// Returns the sections of a filter. The cut-off frequencies are in cycles per sample, between 0 and
// 1/2. Only a band-pass or band-stop filter uses `upper`.
std::vector<Section> butterworth(FilterKind kind, int order, double cutoff, double upper);

}  // namespace jostle

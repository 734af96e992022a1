// Filters each column of an (n, channels) array by a cascade of second-order sections (biquads).
// Input and output may be the same array.
#pragma once

#include "core/base/samples.hpp"

namespace jostle {

// The transfer function is (b0 + b1 / z + b2 / z²) / (1 + a1 / z + a2 / z²).
struct Section {
  double b0, b1, b2, a1, a2;
};

using Sections = std::span<const Section>;

// Filters forward from a state of zero, as scipy.signal.sosfilt does.
void filter_forward(Sections sections, Values values, size_t channels, Output out);

// Filters forward and backward, as scipy.signal.sosfiltfilt does. Each end is extended by `padding`
// rows of odd reflection about the end value. A shorter signal is extended by as many rows as it
// has.
void filter_zero_phase(Sections sections, Values values, size_t channels, size_t padding,
                       Output out);

// Does the same with even reflection, and starts from the mean of the extension. A low-pass filter
// then follows the mean level at each end, and not the single first or last sample.
void filter_level(Sections sections, Values values, size_t channels, size_t padding, Output out);

// Returns the padding, in rows, that SciPy uses by default.
size_t default_padding(Sections sections);

}  // namespace jostle

#pragma once

#include "core/methods/vibration/segments.hpp"

namespace jostle {

// Writes the mean square in each band, summed over the axes. Band i is the bins from cuts[i] up to
// cuts[i + 1] of one transform of all the samples. The cuts increase, and leave out 0 Hz and the
// Nyquist frequency.
void band_squares(Values values, size_t axes, Indexes cuts, Output squares);

// Does the same for each axis of the vectors. `squares` has the shape (3, bands).
void band_squares_by_axis(Values vectors, Indexes cuts, Output squares);

}  // namespace jostle

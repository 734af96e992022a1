// Brings a stream to even time steps as it passes, if its rate changes.
#pragma once

#include "core/pipeline/pass.hpp"

namespace jostle {

// Returns the pass's own feed if the rate is steady, or if the rules allow no resampling. Otherwise
// it returns a feed of the resampled stream, which all methods share. That has the times of
// `resample_evenly`, and its values to within rounding.
Feed& even_feed(Pass& pass);

}  // namespace jostle

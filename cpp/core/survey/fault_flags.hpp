// These turn the scan of a clean stream into flags.
#pragma once

#include "core/survey/scan.hpp"

namespace jostle {

// Flags a stream with gravity whose median modulus is far from 1 g.
void flag_scale(StreamName name, const Scan& scan, const TripFacts& facts, Notes& notes);

// Flags an acceleration whose rate changes, and returns whether it did.
bool flag_rate(StreamName name, const Sampling& sampling, Notes& notes);

// Flags idle sleep, held or stuck values, and spikes.
void flag_faults(StreamName name, const Scan& scan, const TripFacts& facts, Notes& notes);

}  // namespace jostle

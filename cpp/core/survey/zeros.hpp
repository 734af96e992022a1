// Finds the rows of 0, 0, 0 that a logger writes in `total` while it sleeps. No real free fall is
// that long, or that free of noise.
#pragma once

#include "core/survey/repair.hpp"

namespace jostle {

inline constexpr const char* all_zeros = "all zeros";  // the cause of this repair

inline bool is_zero(Values row) {
  return std::ranges::all_of(row, [](double value) { return value == 0; });
}

// Returns the number of rows between two probes that no sleep can fall between.
size_t zero_probe_stride(Sweep& time);

// Returns the runs of zeros that last a second or more, if any probed row is zero.
DroppedRows sleeping_zeros(const Source& total);

// Examines every row. It also returns the zeros at either end, and one or two such rows between
// ordinary samples. It flags the other zeros as free fall.
DroppedRows unmeasured_zeros(const Stream& total, Notes& notes);

}  // namespace jostle

// Divides samples into epochs of equal length. An epoch without samples is left out.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "core/base/samples.hpp"
#include "core/base/simd.hpp"

namespace jostle {

// Epoch 0 of an EpochGrid starts at `origin`.
struct EpochGrid {
  double origin, length;  // s

  JOSTLE_INLINE double number_at(double time) const {
    return std::floor((time - origin + edge_slack) / length);
  }
  JOSTLE_INLINE double start_of(double number) const { return origin + number * length; }
};

// Calls visit(start, samples) for each epoch that has samples. The run time depends on the number
// of samples, and not on the time that they span.
template <class Visit>
JOSTLE_INLINE inline void for_epochs(Values time, EpochGrid grid, Visit visit) {
  const auto number = [&](size_t i) { return grid.number_at(time[i]); };
  for (size_t first = 0, size = 1; first < time.size(); first += size) {
    // An exponential search starts from the size of the previous epoch, which is nearly always the
    // size of this one too.
    const double current = number(first);
    size_t inside = first, beyond = std::min(first + size, time.size());
    if (number(beyond - 1) == current) inside = beyond - 1;
    for (size_t step = 1; beyond < time.size() && number(beyond) == current; step *= 2) {
      inside = beyond;
      beyond = std::min(beyond + step, time.size());
    }
    while (beyond - inside > 1) {
      const size_t middle = inside + (beyond - inside) / 2;
      if (number(middle) == current) {
        inside = middle;
      } else {
        beyond = middle;
      }
    }
    size = beyond - first;
    visit(grid.start_of(current), Range{first, beyond});
  }
}

// These epochs are `epoch` seconds long, and start from the first sample.
template <class Visit>
JOSTLE_INLINE inline void for_epochs(Values time, double epoch, Visit visit) {
  if (!time.empty()) for_epochs(time, EpochGrid{time[0], epoch}, visit);
}

struct AxisWindow {
  double samples;
  std::array<double, 3> mean, sd;  // in the input's unit
};

// Returns the mean and the population standard deviation of each axis, in each epoch of `epoch`
// seconds.
std::vector<AxisWindow> axis_windows(Values time, Values total, double epoch);
std::vector<AxisWindow> axis_windows(Values time, Values total, EpochGrid grid);

}  // namespace jostle

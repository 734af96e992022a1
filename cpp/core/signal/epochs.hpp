// Divides samples into epochs of equal length, counted from the first sample. An epoch without
// samples is left out.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "core/base/samples.hpp"
#include "core/base/simd.hpp"

namespace jostle {

// Calls visit(start, samples) for each epoch of `epoch` seconds that has samples. The run time
// depends on the number of samples, and not on the time that they span.
template <class Visit>
JOSTLE_INLINE inline void for_epochs(Values time, double epoch, Visit visit) {
  const auto number = [&](size_t i) {
    return std::floor((time[i] - time[0] + edge_slack) / epoch);
  };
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
    visit(time[0] + current * epoch, Range{first, beyond});
  }
}

struct AxisWindow {
  double samples;
  std::array<double, 3> mean, sd;  // in the input's unit
};

// Returns the mean and the population standard deviation of each axis, in each epoch of `epoch`
// seconds.
std::vector<AxisWindow> axis_windows(Values time, Values total, double epoch);

}  // namespace jostle

#include "core/signal/epochs.hpp"

#include "core/signal/axis_spread.hpp"

namespace jostle {

std::vector<AxisWindow> axis_windows(Values time, Values total, double epoch) {
  return axis_windows(time, total, EpochGrid{time.empty() ? 0 : time[0], epoch});
}

std::vector<AxisWindow> axis_windows(Values time, Values total, EpochGrid grid) {
  std::vector<AxisWindow> windows;
  for_epochs(time, grid, [&](double, Range samples) {
    const AxisSpread spread = axis_spread(samples.of(total, 3));
    AxisWindow window{spread.samples, spread.mean, {}};
    for (size_t axis = 0; axis < 3; ++axis)
      window.sd[axis] = std::sqrt(spread.squares[axis] / spread.samples);
    windows.push_back(window);
  });
  return windows;
}

}  // namespace jostle

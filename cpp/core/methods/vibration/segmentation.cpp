#include "core/methods/vibration/segmentation.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/notes.hpp"

namespace jostle {

Segmentation::Segmentation(Values time, const Timing& steps, double seconds) : dt_(steps.dt) {
  const double samples = std::nearbyint(std::min(seconds / dt_, 0x1p53));
  if (!(samples >= 2))
    throw Refusal("SEGMENT_TOO_SHORT", {{"segment", seconds}, {"rate", 1 / dt_}});
  length_ = static_cast<size_t>(samples);
  size_t longest = 0;
  const std::vector<Range> parts =
      steps.gaps ? pieces(time, steps.longest_step) : std::vector{Range{0, time.size()}};
  for (const Range& piece : parts) {
    longest = std::max(longest, piece.size());
    for (size_t first = piece.first; first + length_ <= piece.last; first += length_ - length_ / 2)
      starts_.push_back(static_cast<std::int64_t>(first));
  }
  if (starts_.empty()) {
    throw Refusal("SEGMENT_TOO_LONG", {{"segment", seconds},
                                       {"length", length_},
                                       {"longest", longest},
                                       {"gaps", steps.gaps > 0}});
  }
}

}  // namespace jostle

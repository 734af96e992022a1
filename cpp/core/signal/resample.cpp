#include "core/signal/resample.hpp"

#include "core/signal/quaternion.hpp"

namespace jostle {

void resample(Values time, Values values, size_t width, double longest_step, double reach,
              Values wanted, Output out, std::span<bool> covered) {
  size_t before = 0;
  for (size_t i = 0; i < wanted.size(); ++i) {
    while (before + 1 < time.size() && time[before + 1] <= wanted[i]) ++before;
    const size_t after = before + 1 < time.size() ? before + 1 : before;
    const double since = wanted[i] - time[before], step = time[after] - time[before];
    double share = 0;
    if (since >= 0 && step > 0 && step <= longest_step) {
      share = since / step;
      covered[i] = true;
    } else {
      share = since > step / 2 ? 1 : 0;
      covered[i] = std::abs(since - share * step) <= reach;
    }
    const bool flip =
        width == 4 && Quaternion::at(values, before).dot(Quaternion::at(values, after)) < 0;
    for (size_t c = 0; c < width; ++c) {
      out[i * width + c] = (1 - share) * values[before * width + c] +
                           (flip ? -share : share) * values[after * width + c];
    }
  }
}

}  // namespace jostle

#include "core/methods/shakes/jerk.hpp"

#include "core/base/reduce.hpp"
#include "core/signal/smoothing.hpp"

namespace jostle {

void jerk(Values time, Values accel, double longest_step, Output out) {
  if (time.empty()) return;
  simd::dispatch([=]<int W>() JOSTLE_INLINE {
    for (size_t i = 0; i + 1 < time.size(); ++i) {
      const double x = accel[3 * i + 3] - accel[3 * i], y = accel[3 * i + 4] - accel[3 * i + 1],
                   z = accel[3 * i + 5] - accel[3 * i + 2], step = time[i + 1] - time[i];
      // The compiler can vectorise a choice between two constants, but not a branch that skips the
      // division.
      out[i] = std::sqrt(x * x + y * y + z * z) / step + (step > longest_step ? undefined : 0);
    }
  });
  out.back() = undefined;
}

void block_peaks(Values values, size_t size, Output peaks) {
  simd::dispatch([=]<int W>() JOSTLE_INLINE {
    for (size_t i = 0; i < peaks.size(); ++i) {
      const auto [least, most] = simd::extremes<W>(block(i, size, values.size()).of(values))[0];
      peaks[i] = least <= most ? most : undefined;
    }
  });
}

}  // namespace jostle

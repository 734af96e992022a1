#include "core/signal/resample.hpp"

#include <algorithm>
#include <type_traits>

#include "core/base/supervisor.hpp"
#include "core/signal/quaternion.hpp"

namespace jostle {
namespace {

// `width` may be a constant of the compiler, which then unrolls the loop over a row.
template <class Width>
void resample_rows(Values time, Values values, Width width, double longest_step, double reach,
                   Values wanted, Output out, std::span<bool> covered) {
  constexpr size_t run = 1 << 16;  // rows between two checkpoints
  size_t before = 0;
  for (size_t first = 0; first < wanted.size(); first += run) {
    for (size_t i = first; i < std::min(first + run, wanted.size()); ++i) {
      const double moment = wanted[i];
      while (before + 1 < time.size() && time[before + 1] <= moment) ++before;
      const size_t after = before + 1 < time.size() ? before + 1 : before;
      const double since = moment - time[before], step = time[after] - time[before];
      double share = 0;
      if (since >= 0 && step > 0 && step <= longest_step) [[likely]] {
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
    checkpoint();
  }
}

}  // namespace

void resample(Values time, Values values, size_t width, double longest_step, double reach,
              Values wanted, Output out, std::span<bool> covered) {
  const auto with = [&](auto known) {
    resample_rows(time, values, known, longest_step, reach, wanted, out, covered);
  };
  if (width == 3) return with(std::integral_constant<size_t, 3>());
  if (width == 4) return with(std::integral_constant<size_t, 4>());
  with(width);
}

}  // namespace jostle

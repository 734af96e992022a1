#include "core/methods/shakes/jerk.hpp"

#include "core/base/reduce.hpp"
#include "core/signal/smoothing.hpp"

namespace jostle {

void jerk(Values time, Values accel, double longest_step, Output out) {
  if (time.empty()) return;
  // Every jerk comes from one loop of a fixed length, so its bits do not depend on its position.
  // The last rows are padded to that length.
  constexpr size_t length = 32;
  const size_t steps = time.size() - 1, whole = steps / length * length;
  std::array<double, length + 1> last_times{}, last_jerks;
  std::array<double, 3 * (length + 1)> last_vectors{};
  std::ranges::copy(time.subspan(whole), last_times.begin());
  std::ranges::copy(accel.subspan(3 * whole, 3 * (time.size() - whole)), last_vectors.begin());
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    const double longest = longest_step;
    for (size_t first = 0; first < steps; first += length) {
      const double* t = first < whole ? &time[first] : last_times.data();
      const double* a = first < whole ? &accel[3 * first] : last_vectors.data();
      std::array<double, length> jerks;
      for (size_t i = 0; i < length; ++i) {
        const double x = a[3 * i + 3] - a[3 * i], y = a[3 * i + 4] - a[3 * i + 1],
                     z = a[3 * i + 5] - a[3 * i + 2], step = t[i + 1] - t[i];
        // The compiler can vectorise a choice between two constants, but not a branch that skips
        // the division.
        jerks[i] = std::sqrt(x * x + y * y + z * z) / step + (step > longest ? undefined : 0);
      }
      simd::store(first < whole ? &out[first] : last_jerks.data(), jerks);
    }
  });
  std::copy_n(last_jerks.begin(), steps - whole, out.subspan(whole).begin());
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

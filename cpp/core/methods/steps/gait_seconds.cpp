#include "core/methods/steps/gait_seconds.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/simd.hpp"

namespace jostle {
namespace {

constexpr size_t margin = (gait_window - 10) / 2;  // tenths of a second, to each side of a second

}  // namespace

// Tenth k is a weighted mean of the rows from 3k - 1 to 3k + 3.
void GaitSeconds::smooth(Values vectors) {
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    for (size_t i = 0; i < vectors.size(); i += 3) {
      const double x = vectors[i], y = vectors[i + 1], z = vectors[i + 2];
      const size_t row = rows_++;
      last_[row % 5] = {std::sqrt(x * x + y * y + z * z), x, y, z};
      if (row == 0) last_[4] = last_[0];
      if (row == 0 || row % 3) continue;
      GaitSample sum{};
      JOSTLE_UNROLL
      for (size_t tap = 0; tap < 5; ++tap) {
        const double weight =
            static_cast<double>(std::min(tap + 1, 5 - tap)) / (9 * standard_gravity);
        const GaitSample& sample = last_[(row + 1 + tap) % 5];
        for (size_t signal = 0; signal < 4; ++signal) sum[signal] += weight * sample[signal];
      }
      if (row == 3) tenths_.assign(margin, sum);
      tenths_.push_back(sum);
    }
  });
}

void GaitSeconds::measure(std::vector<GaitSecond>& found) {
  size_t first = 0;
  for (; first + gait_window <= tenths_.size(); first += 10, ++seconds_) {
    const auto window = std::span<const GaitSample>(tenths_).subspan(first).first<gait_window>();
    double least = window[margin][0], most = least;
    for (const GaitSample& sample : window.subspan<margin, 10>()) {
      least = std::min(least, sample[0]);
      most = std::max(most, sample[0]);
    }
    found.push_back(most - least >= span_ ? GaitSecond{true, rhythm_of(window)} : GaitSecond{});
  }
  tenths_.erase(tenths_.begin(), tenths_.begin() + static_cast<std::ptrdiff_t>(first));
}

void GaitSeconds::add(Values vectors, std::vector<GaitSecond>& found) {
  smooth(vectors);
  measure(found);
}

void GaitSeconds::finish(std::vector<GaitSecond>& found) {
  const size_t seconds_left = (rows_ + 15) / 30 - seconds_;
  if (seconds_left == 0) return;
  const GaitSample last_row = last_[(rows_ - 1) % 5];
  while (rows_ % 3 != 1) smooth(Values(last_row).subspan(1));
  const GaitSample last_tenth = tenths_.back();
  tenths_.resize(gait_window + 10 * (seconds_left - 1), last_tenth);
  measure(found);
}

}  // namespace jostle

#include "core/methods/activity/activity.hpp"

#include "core/base/reduce.hpp"
#include "core/signal/smoothing.hpp"

namespace jostle {
namespace {

JOSTLE_INLINE inline Values magnitudes_of(Values total, Range samples,
                                          std::vector<double>& buffer) {
  buffer.resize(samples.size());
  simd::scaled_lengths(samples.of(total, 3), 1 / standard_gravity, buffer);
  return buffer;
}

}  // namespace

std::vector<Epoch> activity(Values time, Values total, double epoch) {
  return activity(time, total, EpochGrid{time.empty() ? 0 : time[0], epoch});
}

std::vector<Epoch> activity(Values time, Values total, EpochGrid grid) {
  std::vector<Epoch> epochs;
  std::vector<double> buffer;
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    for_epochs(time, grid, [&](double start, Range samples) JOSTLE_INLINE {
      const Values magnitude = magnitudes_of(total, samples, buffer);
      const auto count = static_cast<double>(samples.size());
      const double mean = simd::mean<W>(magnitude);
      // x + |x| is twice the positive part of x, without a branch.
      const double twice_excess = simd::sum_about<W>(
          magnitude, 1, [](const auto& x) JOSTLE_INLINE { return x + simd::magnitude(x); });
      epochs.push_back({.start = start,
                        .samples = count,
                        .mean = mean,
                        .sd = count > 1
                                  ? std::sqrt(simd::squares_about<W>(magnitude, mean) / (count - 1))
                                  : undefined,
                        .min = simd::smallest_magnitude(magnitude),
                        .max = simd::largest_magnitude(magnitude),
                        .enmo = twice_excess / (2 * count),
                        .mad = simd::distances_about<W>(magnitude, mean) / count});
    });
  });
  return epochs;
}

std::vector<EnvelopeBlock> envelope(Values time, Values total, size_t window) {
  std::vector<EnvelopeBlock> blocks(block_count(time.size(), window));
  std::vector<double> buffer;
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    for (size_t i = 0; i < blocks.size(); ++i) {
      const Range samples = block(i, window, time.size());
      const Values magnitude = magnitudes_of(total, samples, buffer);
      blocks[i] = {simd::mean<W>(samples.of(time)), simd::smallest_magnitude(magnitude),
                   simd::largest_magnitude(magnitude)};
    }
  });
  return blocks;
}

}  // namespace jostle

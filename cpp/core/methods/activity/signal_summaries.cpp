#include "core/methods/activity/signal_summaries.hpp"

#include "core/base/scratch.hpp"
#include "core/base/statistics.hpp"
#include "core/signal/smoothing.hpp"
#include "core/sources/source.hpp"

namespace jostle {
namespace {

constexpr simd::Extremes likely_axis{-12, 12};          // m/s²
constexpr simd::Extremes likely_magnitude{0.85, 1.15};  // g

}  // namespace

SignalSummaries::SignalSummaries(size_t count)
    : signals_{{{count, likely_axis},
                {count, likely_axis},
                {count, likely_axis},
                {count, likely_magnitude}}} {}

void SignalSummaries::add(Values vectors) {
  const Scratch scratch(block_rows);
  for (size_t index = 0; index < block_count(vectors.size() / 3, block_rows); ++index) {
    const Range rows = block(index, block_rows, vectors.size() / 3);
    const Values some = rows.of(vectors, 3);
    const Output signal = scratch.values().first(rows.size());
    for (size_t axis = 0; axis < 3; ++axis) {
      if (signals_[axis].done()) continue;
      simd::dispatch([=]<int W>() JOSTLE_INLINE {
        for (size_t i = 0; i < signal.size(); ++i) signal[i] = some[3 * i + axis];
      });
      signals_[axis].add(signal);
    }
    if (signals_[3].done()) continue;
    lengths(some, 1 / standard_gravity, signal);
    signals_[3].add(signal);
  }
}

void SignalSummaries::end_sweep() {
  for (SeriesSummary& signal : signals_) signal.end_sweep();
}

std::array<std::array<double, 6>, 4> SignalSummaries::numbers() const {
  std::array<std::array<double, 6>, 4> found;
  for (size_t i = 0; i < found.size(); ++i) found[i] = signals_[i].numbers();
  for (size_t axis = 0; axis < 3; ++axis) {
    for (double& number : found[axis]) number /= standard_gravity;
  }
  return found;
}

std::array<std::array<double, 6>, 4> signal_summaries(Values total) {
  SignalSummaries summaries(total.size() / 3);
  while (!summaries.done()) {
    summaries.add(total);
    summaries.end_sweep();
  }
  return summaries.numbers();
}

}  // namespace jostle

// Summarises x, y, z and the vector magnitude of `total`.
#pragma once

#include <array>

#include "core/methods/activity/series_summary.hpp"

namespace jostle {

// It takes sweeps over a stream of `count` vectors, as a SeriesSummary does.
class SignalSummaries {
 public:
  explicit SignalSummaries(size_t count);

  // The vectors must start at a multiple of `block_rows` in the stream.
  void add(Values vectors);
  void end_sweep();
  bool done() const { return std::ranges::all_of(signals_, &SeriesSummary::done); }

  // Returns the `six_numbers` of each signal, in units of standard gravity.
  std::array<std::array<double, 6>, 4> numbers() const;

 private:
  std::array<SeriesSummary, 4> signals_;
};

// Returns those numbers for a stream in memory.
std::array<std::array<double, 6>, 4> signal_summaries(Values total);

}  // namespace jostle

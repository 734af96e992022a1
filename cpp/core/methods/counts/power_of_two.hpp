// Resamples from 32, 64, 128 or 256 Hz to 30 Hz, as ActiGraph does for its counts. It upsamples to
// 256 Hz by a windowed sinc, applies a one-pole low-pass filter, and interpolates linearly.
#pragma once

#include <array>
#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

// The resampler processes one piece without gaps, in order.
class PowerOfTwoResampler {
 public:
  // Returns whether it can resample from this rate in Hz.
  static bool takes(int rate) { return rate == 32 || rate == 64 || rate == 128 || rate == 256; }

  // `total` is the piece in m/s². It may be only the first rows, if `show` follows.
  PowerOfTwoResampler(Values total, int rate);

  // Replaces the rows at hand by those from the piece's row `first` on. `ended` says that no more
  // will come.
  void show(size_t first, Values total, bool ended) {
    first_ = first;
    total_ = total;
    ended_ = ended;
  }

  // Returns how many rows the piece has at 30 Hz. Before its end, those are the ones that are
  // final.
  size_t outputs() const;

  // Returns the first row of the piece that the outputs to come depend on.
  size_t first_needed() const;

  // Writes the rows that follow those of the last call, in g. It is never inlined into SIMD code,
  // where the recursion would use fused multiply-add and round differently.
  __attribute__((noinline)) void next(Output rows);

 private:
  void load(size_t first, size_t end, size_t zeros);
  void convolve(Output rows);
  void correct_start(Output rows) const;
  void recur(Output rows);

  Values total_;      // the rows at hand
  size_t first_ = 0;  // the number of the first of those
  bool ended_ = true;
  size_t factor_;               // steps of 1/256 s in one input sample
  size_t done_ = 0;             // output rows written so far
  std::vector<double> window_;  // the samples that the next outputs need, in g

  // This is the state of the recursive filter, which is used for input at 256 Hz.
  size_t steps_ = 0;
  std::array<double, 3> delayed_{};
};

}  // namespace jostle

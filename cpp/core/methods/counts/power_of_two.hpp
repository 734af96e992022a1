// Brings samples at 32, 64, 128 or 256 Hz to 30 Hz as ActiGraph does for its counts: up to 256 Hz
// by a windowed sinc, through a one-pole low-pass, and down along straight lines.
#pragma once

#include <array>
#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

// Works through one piece without gaps, in order.
class PowerOfTwoResampler {
 public:
  static bool takes(int rate) { return rate == 32 || rate == 64 || rate == 128 || rate == 256; }

  // `total` is in m/s².
  PowerOfTwoResampler(Values total, int rate);

  size_t outputs() const { return total_.size() / 3 * factor_ * 30 / 256; }

  // Writes the rows that follow those of the last call, in g. It is never inlined into vector
  // code, where the products and sums of the recursion would be fused.
  __attribute__((noinline)) void next(Output rows);

 private:
  void load(size_t first, size_t end, size_t zeros);
  void convolve(Output rows);
  void correct_start(Output rows) const;
  void recur(Output rows);

  Values total_;
  size_t factor_;               // steps of 1/256 s to a sample
  size_t done_ = 0;             // outputs
  std::vector<double> window_;  // the samples that the next outputs need, in g

  // The state of the recursion, which serves 256 Hz.
  size_t steps_ = 0;
  std::array<double, 3> delayed_{};
};

}  // namespace jostle

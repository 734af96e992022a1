// The filters of ActiGraph's counts, from samples to the counts of each tenth of a second.
#pragma once

#include <array>

#include "core/base/samples.hpp"

namespace jostle {

// A Counter processes one piece without gaps. Each call but the last must bring whole tenths of a
// second, and at most `most_rows` rows.
class Counter {
 public:
  // These rows last a whole number of tenths of a second at each of the rates.
  static constexpr size_t most_rows = 2520;
  static constexpr size_t order = 7;  // of the band-pass filter
  // The filters read four values at a time, so there is a spare value at the end.
  using Room = std::array<double, 3 * most_rows + 1>;

  // `rate` is 30, 40 ... 100 Hz.
  explicit Counter(int rate = 30) : rate_(static_cast<size_t>(rate)) {}

  // Takes rows in m/s², and returns a row of counts for each tenth of a second, within `room`.
  Values count(Values total, Room& room);

  // Does the same for the first `size` rows of `room`, which are at 30 Hz and in g.
  Values count_at_30_hz(Room& room, size_t size);

 private:
  using Lanes = std::array<double, 4>;

  inline size_t interpolate(double* rows, size_t size);
  inline void band_pass(double* rows, size_t size);

  size_t rate_, due_ = 0;
  bool started_ = false;
  Lanes smooth_{};
  std::array<Lanes, order> state_{};
};

}  // namespace jostle

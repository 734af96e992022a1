// Finds samples that a sensor clipped at the end of its range.
#pragma once

#include <array>

#include "core/base/samples.hpp"

namespace jostle {

// Counts the vectors that have an axis at its highest or lowest value. An extreme counts only if it
// lies beyond ±`least` and the axis holds it for three consecutive samples, which real motion never
// does.
size_t saturated_samples(Values vectors, double least);

// A Saturation counts the same samples block by block, before the extremes are known.
class Saturation {
 public:
  explicit Saturation(double least);

  // Examines the next rows. They follow `earlier` rows in `vectors`, which are the two before them
  // unless the stream has fewer. A block without a value beyond ±`least` may be left out.
  void push(Values vectors, size_t earlier);
  size_t count() const;

 private:
  // A Limit is the highest or the lowest value of an axis so far.
  struct Limit {
    double value;
    bool held = false;
  };

  void move_limit(size_t limit, double value);
  void examine(Values vectors, Range rows);

  std::array<Limit, 6> limits_;  // the highest x, the lowest x, the highest y, and so on
  // This counts the rows by the set of limits that they lie on, which has a bit for each limit.
  std::array<size_t, 64> rows_{};
};

}  // namespace jostle

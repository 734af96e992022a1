// Measures the movement in each second of one piece, from its vectors at 30 Hz.
#pragma once

#include <vector>

#include "core/methods/steps/rhythm.hpp"

namespace jostle {

struct GaitSecond {
  bool moving = false;
  Rhythm rhythm;  // measured only in a second that is moving
};

// It resamples to 10 Hz, and looks at a window around each second. Beyond the ends of the piece,
// the first and last samples are repeated.
class GaitSeconds {
 public:
  // `span` is as in StepParameters.
  explicit GaitSeconds(double span) : span_(span) {}

  // These take the next vectors in m/s², and the end of the piece. They append the seconds that
  // have become known to `found`.
  void add(Values vectors, std::vector<GaitSecond>& found);
  void finish(std::vector<GaitSecond>& found);

 private:
  void smooth(Values vectors);
  void measure(std::vector<GaitSecond>& found);

  double span_;
  size_t rows_ = 0, seconds_ = 0;     // taken and given so far
  std::array<GaitSample, 5> last_{};  // the latest rows, by their number modulo 5
  std::vector<GaitSample> tenths_;    // from the start of the next second's window
};

}  // namespace jostle

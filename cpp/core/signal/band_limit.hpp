// Resamples vectors from any rate to a uniform 30 Hz without aliasing, one block at a time.
#pragma once

#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

// The filter is a Kaiser-windowed sinc. It is flat up to 5 Hz, and attenuates by 60 dB from 15 Hz.
// It weights the samples by their index, and uses their times only to place each output. So
// irregular times cannot make it overshoot.
class BandLimit {
 public:
  static constexpr double rate = 30;  // Hz

  explicit BandLimit(double dt);

  // Returns how many outputs one piece without gaps gives. Its last sample lasts `dt`.
  size_t outputs(Values time) const { return outputs(time[0], time); }

  // Fills `out` with the outputs from index `first` on. Beyond the ends of the piece, the first and
  // last samples are repeated.
  void run(Values time, Values vectors, size_t first, Output out) const {
    run(time[0], time, vectors, first, out);
  }

  // The functions below work on the rows at hand of a piece that began at the time `start`. These
  // two do the same as those above.
  size_t outputs(double start, Values time) const;
  void run(double start, Values time, Values vectors, size_t first, Output out) const;

  // Returns how many outputs of the piece stay the same, whatever rows follow.
  size_t final_outputs(double start, Values time) const;

  // Returns the first of the rows at hand that this output and the later ones need.
  size_t first_needed(double start, Values time, size_t output) const;

 private:
  struct Place {
    // `before` is the last sample that is not later than the output. `phase` is how far past it the
    // output lies, in 1 / phases_ of a time step.
    size_t before, phase;
  };

  std::vector<Place> places(double start, Values time, size_t first, size_t count) const;

  double dt_;
  size_t half_, phases_, stride_;
  std::vector<double> weights_;  // a row for each phase
};

}  // namespace jostle

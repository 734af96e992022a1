// Computes a trip's Welch spectrum, octave bands and spectrogram, from its clipped `linear`.
#pragma once

#include "core/pipeline/method.hpp"

namespace jostle {

struct VibrationParameters {
  // `segment`, default 4 s. The frequencies of Welch's spectrum are its inverse apart.
  double segment;
  // `fraction`, default 3 bands in an octave.
  int fraction;
};

// It never refuses a trip, but skips it. So asking for all methods does not lose a trip that the
// others accept.
class VibrationMethod : public HoldingMethod {
 public:
  explicit VibrationMethod(const VibrationParameters& parameters) : parameters_(parameters) {}

  size_t table_count() const override { return 3; }
  void run(Signals& signals, Report& report) const override;

 private:
  VibrationParameters parameters_;
};

}  // namespace jostle

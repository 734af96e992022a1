// The method `activity` gives a trip's epochs, summary, envelope and calibration.
#pragma once

#include "core/pipeline/method.hpp"
#include "core/stages/calibration.hpp"

namespace jostle {

struct ActivityParameters {
  double epoch;                         // `epoch`, default 60 s
  size_t envelope;                      // `envelope`, default 100 samples in a block
  std::optional<StillRules> calibrate;  // empty unless `calibrate` is set
};

// An epoch is final with the first sample after it, and a block of the envelope with its own last
// sample. Exact quartiles need the stream more than once, so a live stream gets no summary.
class ActivityMethod : public StreamingMethod {
 public:
  explicit ActivityMethod(const ActivityParameters& parameters) : parameters_(parameters) {}

  size_t table_count() const override { return 4; }
  std::unique_ptr<Analysis> start(Pass& pass, Report& report) const override;

 private:
  ActivityParameters parameters_;
};

}  // namespace jostle

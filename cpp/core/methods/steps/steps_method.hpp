// The method `steps` gives a row for each epoch that has samples: its start, its steps, and its
// seconds on foot.
#pragma once

#include "core/methods/steps/steps.hpp"
#include "core/pipeline/method.hpp"

namespace jostle {

class StepsMethod : public StreamingMethod {
 public:
  // `epoch` is in seconds.
  StepsMethod(const StepParameters& parameters, double epoch)
      : parameters_(parameters), epoch_(epoch) {}

  size_t table_count() const override { return 1; }
  std::unique_ptr<Analysis> start(Pass& pass, Report& report) const override;

 private:
  StepParameters parameters_;
  double epoch_;
};

}  // namespace jostle

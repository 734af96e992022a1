// The method `days` reduces the samples to a few rows for each minute. Python makes the wearer's
// tables from those rows; see python/jostle/methods/days/reduced.py, which describes them.
#pragma once

#include "core/methods/steps/steps.hpp"
#include "core/pipeline/method.hpp"
#include "core/stages/calibration.hpp"

namespace jostle {

struct DaysParameters {
  double non_wear_step;  // `non_wear_step`, default 900 s, is the length of a block.
  // Non-wear is always prepared. Each of the next members asks for more.
  bool minutes;                       // the ENMO of the minutes, and their counts
  std::optional<double> sleep_epoch;  // `sleep_epoch`, default 5 s
  std::optional<StepParameters> steps;
  std::optional<StillRules> calibrate;
};

class DaysMethod : public StreamingMethod {
 public:
  explicit DaysMethod(const DaysParameters& parameters) : parameters_(parameters) {}

  size_t table_count() const override;
  StreamName input(Signals& signals, Notes& notes) const override;
  std::unique_ptr<Analysis> start(Pass& pass, Report& report) const override;

 private:
  void require_start(const TripFacts& facts) const;

  DaysParameters parameters_;
};

}  // namespace jostle

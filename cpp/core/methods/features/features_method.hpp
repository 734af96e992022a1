// Computes a trip's features for each local clock hour.
#pragma once

#include "core/methods/features/features.hpp"
#include "core/pipeline/method.hpp"

namespace jostle {

// A row is the hour's start as a Unix time, and then a FeatureRow. The hours of a trip without a
// date count from its first sample.
class FeaturesMethod : public HoldingMethod {
 public:
  explicit FeaturesMethod(const FeatureParameters& parameters) : parameters_(parameters) {}

  size_t table_count() const override { return 1; }
  void run(Signals& signals, Report& report) const override;

 private:
  FeatureParameters parameters_;
};

}  // namespace jostle

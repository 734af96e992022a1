// The method `counts` gives a row for each whole epoch: its start, three counts and their
// magnitude.
#pragma once

#include "core/pipeline/method.hpp"

namespace jostle {

class CountsMethod : public StreamingMethod {
 public:
  // `epoch` is in seconds.
  explicit CountsMethod(double epoch) : epoch_(epoch) {}

  size_t table_count() const override { return 1; }
  std::unique_ptr<Analysis> start(Pass& pass, Report& report) const override;

 private:
  double epoch_;
};

}  // namespace jostle

// Computes the log-mean (the geometric mean) of spectra, one spectrum at a time.
#pragma once

#include <cstdint>
#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

// Each column counts only its positive, finite values.
class LogMean {
 public:
  explicit LogMean(size_t columns) : count_(columns), mean_(columns), squares_(columns) {}

  size_t columns() const { return count_.size(); }
  // Adds spectra, which are rows of `columns()` values.
  void add(Values rows);

  // For each column, these return the number of values that counted, their geometric mean, and the
  // sample standard deviation (n - 1) of their log10.
  std::vector<std::int64_t> count() const { return {count_.begin(), count_.end()}; }
  std::vector<double> mean() const;
  std::vector<double> log_sd() const;

 private:
  std::vector<double> count_;
  std::vector<double> mean_, squares_;  // of natural logarithms, by Welford's algorithm
};

}  // namespace jostle

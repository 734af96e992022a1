// A method is made once from the settings. Any number of threads may then use it at once. It throws
// Refusal to refuse a trip, or Skip if the trip lacks what it needs.
#pragma once

#include "core/base/spool.hpp"
#include "core/pipeline/pass.hpp"
#include "core/stages/signals.hpp"

namespace jostle {

// A Report is what one method gives for one trip.
struct Report {
  std::vector<Rows> tables;  // in the order of the layouts in the method's step.py
  Notes notes;
  std::exception_ptr error;  // The pipeline sets this if the method throws.
};

class TripMethod {
 public:
  virtual ~TripMethod() = default;

  virtual size_t table_count() const = 0;
};

// A HoldingMethod works on whole streams in memory.
class HoldingMethod : public TripMethod {
 public:
  virtual void run(Signals& signals, Report& report) const = 0;
};

// An Analysis is the state of one streaming method on one trip.
class Analysis {
 public:
  virtual ~Analysis() = default;

  // Adds the rows that had to wait for the end. It is called after the pass, and may throw.
  virtual void finish() = 0;
};

// A StreamingMethod sees the samples in order, and adds each row to its report once it is final.
class StreamingMethod : public TripMethod {
 public:
  // Returns which acceleration the method wants, `total` or `linear`.
  virtual StreamName input(Signals&, Notes&) const { return StreamName::total; }

  // Adds the method's consumers to the pass. It may throw only before it has added one of its own,
  // and a consumer must not refuse the trip. The pass and the report outlive the analysis.
  virtual std::unique_ptr<Analysis> start(Pass& pass, Report& report) const = 0;
};

using TripMethods = std::vector<std::shared_ptr<const TripMethod>>;

}  // namespace jostle

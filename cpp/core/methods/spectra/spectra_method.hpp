// This is the method `spectra` of a batch. Its tables are trips, spectra, g_force and peaks.
#pragma once

#include "core/methods/spectra/spectra.hpp"
#include "core/pipeline/method.hpp"

namespace jostle {

// A batch needs these settings in addition to the SpectraParameters.
struct SpectraLimits {
  // `peak_count`, default 8 peaks. Only so many of the largest are kept.
  size_t peak_count = 8;
  // `short_trip`, default 300 s. A shorter trip is flagged.
  double short_trip = 300;
};

class SpectraMethod : public HoldingMethod {
 public:
  // It copies the arrays that the request points into.
  SpectraMethod(const SpectraParameters& parameters, const SpectraLimits& limits);

  size_t table_count() const override { return 4; }
  void run(Signals& signals, Report& report) const override;

 private:
  void add_summary(const Spectra& found, Rows& rows) const;

  SharedValues frequency_, edges_, centres_;
  SpectraParameters parameters_;
  SpectraLimits limits_;
};

}  // namespace jostle

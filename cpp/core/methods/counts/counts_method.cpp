#include "core/methods/counts/counts_method.hpp"

#include <cmath>

#include "core/methods/counts/epoch_counts.hpp"
#include "core/stages/requirements.hpp"

namespace jostle {
namespace {

class WholeEpochs : public Analysis {
 public:
  WholeEpochs(EpochCounts& stage, double epoch, Report& report) : epoch_(epoch) {
    report.notes.add(stage.notes());
    stage.subscribe([this, &report](const CountEpoch& found) {
      if (found.tenths < 10 * epoch_) return;
      const auto [x, y, z] = found.counts;
      report.tables[0].add({found.start, x, y, z, std::sqrt(x * x + y * y + z * z)});
      has_rows_ = true;
    });
  }

  void finish() override {
    if (!has_rows_) throw Skip("NO_WHOLE_EPOCH", {{"epoch", epoch_}});
  }

 private:
  double epoch_;
  bool has_rows_ = false;
};

}  // namespace

std::unique_ptr<Analysis> CountsMethod::start(Pass& pass, Report& report) const {
  require_whole_epoch(epoch_);
  return std::make_unique<WholeEpochs>(EpochCounts::of(pass, epoch_), epoch_, report);
}

}  // namespace jostle

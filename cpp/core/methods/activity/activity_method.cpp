#include "core/methods/activity/activity_method.hpp"

#include "core/methods/activity/activity.hpp"
#include "core/methods/activity/signal_summaries.hpp"
#include "core/stages/whole_units.hpp"

namespace jostle {
namespace {

std::array<double, 6> six_numbers_of(const Rows& series, simd::Extremes likely) {
  SeriesSummary summary(series.size(), likely);
  const Buffer buffer(std::min(series.size(), block_rows));
  while (!summary.done()) {
    for_blocks(series.size(), [&](Range rows) {
      series.read(rows.first, buffer.first(rows.size()));
      summary.add(buffer.first(rows.size()));
    });
    summary.end_sweep();
  }
  return summary.numbers();
}

class ActivityAnalysis : public Analysis {
 public:
  ActivityAnalysis(Pass& pass, Report& report, const ActivityParameters& parameters,
                   const std::optional<Calibration>& calibration)
      : source_(pass.plan().source),
        tables_(report.tables),
        grid_{pass.plan().first_time, parameters.epoch},
        calibrated_(calibration),
        epochs_(grid_, std::bind_front(&ActivityAnalysis::add_epochs, this)),
        envelope_(parameters.envelope,
                  [this, size = parameters.envelope](Values time, Values vectors) {
                    tables_[envelope_table].add_rows(envelope(time, calibrated_(vectors), size));
                  }),
        first_sweep_(block_rows,
                     [this](Values, Values vectors) { signals_.add(calibrated_(vectors)); }),
        signals_(source_ ? source_->size() : 0) {
    if (calibration) tables_[calibration_table].add_rows(std::vector{*calibration});
    pass.feed().add(epochs_);
    pass.feed().add(envelope_);
    if (source_) pass.feed().add(first_sweep_);
  }

  void finish() override {
    if (!source_) return;
    Reader reader(*source_);
    for (signals_.end_sweep(); !signals_.done(); signals_.end_sweep()) {
      for_blocks(source_->size(),
                 [&](Range rows) { signals_.add(calibrated_(reader.values(rows))); });
    }
    double signal = 0;
    const auto add_row = [&](const std::array<double, 6>& numbers) {
      tables_[summary_table].add({signal++});
      tables_[summary_table].add(numbers);
    };
    for (const auto& numbers : signals_.numbers()) add_row(numbers);
    add_row(six_numbers_of(means_, {0.85, 1.15}));
    add_row(six_numbers_of(deviations_, {0, 0.5}));
  }

 private:
  enum : size_t { epoch_table, summary_table, envelope_table, calibration_table };

  void add_epochs(Values time, Values vectors) {
    const std::vector<Epoch> epochs = activity(time, calibrated_(vectors), grid_);
    tables_[epoch_table].add_rows(epochs);
    if (!source_) return;
    for (const Epoch& epoch : epochs) {
      means_.add({epoch.mean});
      if (!std::isnan(epoch.sd)) deviations_.add({epoch.sd});
    }
  }

  SharedSource source_;
  std::vector<Rows>& tables_;
  EpochGrid grid_;
  Corrector calibrated_;
  WholeEpochs epochs_;
  WholeBlocks envelope_, first_sweep_;
  SignalSummaries signals_;
  Rows means_, deviations_;  // g, of each epoch
};

}  // namespace

std::unique_ptr<Analysis> ActivityMethod::start(Pass& pass, Report& report) const {
  const auto calibration = calibration_of(pass, parameters_.calibrate, report.notes);
  return std::make_unique<ActivityAnalysis>(pass, report, parameters_, calibration);
}

}  // namespace jostle

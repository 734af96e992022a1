#include "core/methods/days/days_method.hpp"

#include "core/methods/counts/epoch_counts.hpp"
#include "core/methods/days/reductions.hpp"
#include "core/methods/steps/walking.hpp"
#include "core/stages/requirements.hpp"

namespace jostle {
namespace {

constexpr double minute_length = 60;      // s
constexpr double lowest_days_rate = 0.1;  // Hz

// Returns the minutes of the clock, or those from the first sample if the trip has no date.
EpochGrid clock_minutes(const Plan& plan) {
  if (!plan.facts.start) return {plan.first_time, minute_length};
  const double into_minute = std::fmod(*plan.facts.start, minute_length);
  return {-(into_minute < 0 ? into_minute + minute_length : into_minute), minute_length};
}

// Returns a shared stage, or null if it cannot work on this stream.
template <class Stage, class Argument>
Stage* unless_skipped(Pass& pass, const Argument& argument) {
  try {
    return &Stage::of(pass, argument);
  } catch (const Skip&) {
    return nullptr;
  }
}

class DaysAnalysis : public Analysis, public Consumer {
 public:
  enum : size_t { facts, progress, edges, blocks, pieces, medians, steps, counts, table_count };

  DaysAnalysis(Pass& pass, Report& report, const DaysParameters& wanted,
               const std::optional<Calibration>& calibration)
      : tables_(report.tables),
        live_(!pass.plan().source),
        spans_(pass.plan().sampling.steps, tables_[edges]),
        pieces_(clock_minutes(pass.plan()), {pass.plan().first_time, wanted.non_wear_step},
                calibration, tables_[blocks], wanted.minutes ? &tables_[pieces] : nullptr) {
    const Plan& plan = pass.plan();
    if (wanted.sleep_epoch)
      medians_.emplace(EpochGrid{plan.first_time, *wanted.sleep_epoch}, calibration,
                       tables_[medians]);
    if (wanted.steps) walking_ = unless_skipped<Walking>(pass, *wanted.steps);
    if (wanted.minutes) counts_ = unless_skipped<EpochCounts>(pass, minute_length);
    if (walking_) {
      walking_->subscribe([this](const WalkedSecond& second) {
        tables_[steps].add({second.middle, second.steps});
      });
    }
    if (counts_) {
      report.notes.add(counts_->notes());
      counts_->subscribe([this](const CountEpoch& minute) {
        const auto [x, y, z] = minute.counts;
        tables_[counts].add({minute.start, std::sqrt(x * x + y * y + z * z)});
      });
    }
    tables_[facts].add(
        {plan.first_time, plan.sampling.steps.dt, walking_ ? 1.0 : 0.0, counts_ ? 1.0 : 0.0});
    pass.feed().add(*this);
  }

  size_t advance(const Window& window) override {
    size_t needed = std::min(spans_.advance(window), pieces_.advance(window));
    if (medians_) needed = std::min(needed, medians_->advance(window));
    if (live_ && !window.ended) note_progress();
    return needed;
  }

  void finish() override {}

 private:
  // Each row of progress makes Python look for final rows. So it takes a new block, or a new minute
  // of a stage that is late.
  void note_progress() {
    double until = pieces_.final_until();
    if (until <= noted_) return;
    const double whole_blocks = until;
    if (medians_) until = std::min(until, medians_->final_until());
    if (walking_) until = std::min(until, walking_->final_until());
    if (counts_) until = std::min(until, counts_->final_until());
    if (until < std::min(whole_blocks, noted_ + minute_length)) return;
    tables_[progress].add({noted_ = until});
  }

  std::vector<Rows>& tables_;
  bool live_;
  SpanEdges spans_;
  MinutePieces pieces_;
  std::optional<EpochMedians> medians_;
  Walking* walking_ = nullptr;
  EpochCounts* counts_ = nullptr;
  double noted_ = std::numeric_limits<double>::lowest();  // s
};

}  // namespace

size_t DaysMethod::table_count() const { return DaysAnalysis::table_count; }

void DaysMethod::require_start(const TripFacts& facts) const {
  if (!facts.start && (parameters_.minutes || parameters_.sleep_epoch)) throw Skip("NO_START");
}

StreamName DaysMethod::input(Signals& signals, Notes&) const {
  require_start(signals.facts());  // This saves deriving `total` for a trip that is skipped.
  return StreamName::total;
}

std::unique_ptr<Analysis> DaysMethod::start(Pass& pass, Report& report) const {
  require_start(pass.plan().facts);
  require_rate(pass.plan(), lowest_days_rate);
  const auto calibration = calibration_of(pass, parameters_.calibrate, report.notes);
  return std::make_unique<DaysAnalysis>(pass, report, parameters_, calibration);
}

}  // namespace jostle

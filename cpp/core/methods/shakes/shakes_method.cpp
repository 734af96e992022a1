#include "core/methods/shakes/shakes_method.hpp"

#include "core/base/reduce.hpp"

namespace jostle {
namespace {

constexpr std::array threshold_factors{0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0};
// A short trip's jerk is kept in up to this many blocks, to show its shape.
constexpr size_t finest_blocks = 1000;

enum Table { regions_table, bursts_table, events_table, jerk_table, stability_table };

class Shakes : public Analysis {
 public:
  Shakes(Pass& pass, const ShakeParameters& parameters, Values thresholds, size_t block,
         Report& report)
      : parameters_(parameters),
        thresholds_(thresholds.begin(), thresholds.end()),
        first_time_(pass.plan().first_time),
        tables_(report.tables),
        finder_(std::min(parameters.threshold, thresholds[0]),
                pass.plan().sampling.steps.longest_step,
                [this](Values time, Values jerk) {
                  add_events(time.back());
                  add_peaks(time, jerk);
                }),
        quiet_(parameters.quiet, pass.plan().source, pass.plan().sampling.steps.dt),
        bursts_(quiet_,
                [this](const ShakeRegion& burst) {
                  tables_[bursts_table].add({burst.start, burst.end, burst.events, burst.peak});
                }),
        block_(block) {
    pass.feed().add(finder_);
  }

  void finish() override {
    bursts_.reach(std::numeric_limits<double>::infinity());
    if (in_block_ > 0) close_block();
    const ShakeEvents& events = finder_.events();
    tables_[regions_table].add_rows(
        regions_of(events_above(events, parameters_.threshold), parameters_.regions, quiet_));
    tables_[stability_table].add_rows(stability_of(
        events, first_time_, thresholds_, parameters_.regions, parameters_.random, quiet_));
  }

 private:
  void add_events(double now) {
    for (; events_seen_ < finder_.events().size(); ++events_seen_) {
      const ShakeEvent& event = finder_.events()[events_seen_];
      if (event.jerk <= parameters_.threshold) continue;
      tables_[events_table].add({event.time, event.jerk});
      bursts_.add(event.time, event.jerk);
    }
    bursts_.reach(now);
  }

  void add_peaks(Values time, Values jerk) {
    for (size_t first = 0; first < jerk.size();) {
      if (in_block_ == 0) block_start_ = time[first];
      const Values some = jerk.subspan(first, std::min(block_ - in_block_, jerk.size() - first));
      double peak = peak_;
      for (const double value : some) peak = simd::greater(value, peak);
      peak_ = peak;
      first += some.size();
      in_block_ += some.size();
      if (in_block_ == block_) close_block();
    }
  }

  void close_block() {
    tables_[jerk_table].add({block_start_, peak_ == no_peak ? undefined : peak_});
    peak_ = no_peak;
    in_block_ = 0;
  }

  static constexpr double no_peak = -1;

  ShakeParameters parameters_;
  std::vector<double> thresholds_;
  double first_time_;
  std::vector<Rows>& tables_;
  EventFinder finder_;
  size_t events_seen_ = 0;
  Quiet quiet_;
  Bursts bursts_;
  size_t block_, in_block_ = 0;  // samples
  double block_start_ = 0, peak_ = no_peak;
};

}  // namespace

ShakesMethod::ShakesMethod(const ShakeParameters& parameters, std::vector<double> thresholds,
                           size_t envelope)
    : parameters_(parameters), thresholds_(std::move(thresholds)), envelope_(envelope) {
  if (!thresholds_.empty()) return;
  for (const double factor : threshold_factors) {
    const double threshold = factor * parameters.threshold;
    if (thresholds_.empty() || threshold > thresholds_.back()) thresholds_.push_back(threshold);
  }
}

StreamName ShakesMethod::input(Signals& signals, Notes& notes) const {
  if (signals.has(StreamName::total)) return StreamName::total;
  Stream total;
  try {
    total = signals.total(notes);
  } catch (const Skip&) {
    return StreamName::linear;
  }
  return signals.covers(total.time, signals.linear(notes)) ? StreamName::total : StreamName::linear;
}

std::unique_ptr<Analysis> ShakesMethod::start(Pass& pass, Report& report) const {
  const SharedSource& source = pass.plan().source;
  const size_t block = source ? std::min(envelope_, source->size() / finest_blocks + 1) : envelope_;
  return std::make_unique<Shakes>(pass, parameters_, thresholds_, block, report);
}

}  // namespace jostle

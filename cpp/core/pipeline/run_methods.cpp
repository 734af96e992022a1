#include "core/pipeline/run_methods.hpp"

#include <map>

#include "core/survey/second_reading.hpp"

namespace jostle {
namespace {

// Does the work unless the method has failed already, and notes if it fails.
template <class Work>
void attempt(Report& report, Work work) {
  try {
    if (!report.error) work();
  } catch (const std::exception&) {
    report.error = std::current_exception();
  }
}

// As the first consumer of a pass, this sees each row before any method does.
class Guard : public Consumer {
 public:
  explicit Guard(StreamName name) : reading_(name) {}

  size_t advance(const Window& window) override {
    const Range rows{next_, window.last()};
    reading_.check(window.time_of(rows), window.vectors_of(rows));
    return next_ = rows.last;
  }

 private:
  SecondReading reading_;
  size_t next_ = 0;
};

// A SharedPass is one pass, with the methods that take part in it.
class SharedPass {
 public:
  void join(const StreamingMethod& method, StreamName input, Signals& signals, Report& report) {
    const CleanStream stream = signals.streamed(input, report.notes);
    if (!pass_) {
      const Source& source = *stream.source;
      const ClockRules& clock = signals.rules().clock;
      pass_.emplace(
          Plan{.source = stream.source,
               .first_time = source.time_at(0),
               .sampling = stream.sampling ? *stream.sampling : sampling_of(source, clock),
               .clock = clock,
               .facts = signals.facts()});
      if (!source.in_memory()) pass_->feed().add(guard_.emplace(input));
    }
    members_.emplace_back(method.start(*pass_, report), &report);
  }

  void run() {
    if (members_.empty()) return;
    try {
      pass_->feed().run(*pass_->plan().source);
    } catch (const std::exception&) {
      for (auto& [analysis, report] : members_) report->error = std::current_exception();
    }
    for (auto& member : members_) attempt(*member.second, [&] { member.first->finish(); });
  }

 private:
  std::optional<Guard> guard_;
  std::optional<Pass> pass_;
  std::vector<std::pair<std::unique_ptr<Analysis>, Report*>> members_;
};

}  // namespace

std::vector<Report> run_methods(const TripMethods& methods, Signals& signals) {
  std::vector<Report> reports(methods.size());
  std::vector<std::pair<const HoldingMethod*, Report*>> holding;
  std::map<StreamName, SharedPass> passes;
  for (size_t i = 0; i < methods.size(); ++i) {
    Report& report = reports[i];
    report.tables.resize(methods[i]->table_count());
    if (const auto* method = dynamic_cast<const StreamingMethod*>(methods[i].get())) {
      const Phase no_progress(0, 0);
      attempt(report, [&] {
        const StreamName input = method->input(signals, report.notes);
        passes[input].join(*method, input, signals, report);
      });
    } else {
      holding.emplace_back(&dynamic_cast<const HoldingMethod&>(*methods[i]), &report);
    }
  }

  const auto parts = static_cast<double>(passes.size() + holding.size());
  double done = 0;
  const auto next_part = [&](auto work) {
    const Phase phase(done / parts, (done + 1) / parts);
    checkpoint();
    work();
    ++done;
  };
  for (auto& pass : passes) next_part([&] { pass.second.run(); });
  passes.clear();
  for (auto& each : holding)
    next_part([&] { attempt(*each.second, [&] { each.first->run(signals, *each.second); }); });
  return reports;
}

}  // namespace jostle

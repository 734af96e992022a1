#include "core/pipeline/live_trip.hpp"

#include <cmath>
#include <stdexcept>

namespace jostle {
namespace {

constexpr double opening_seconds = 2;

}  // namespace

LiveTrip::LiveTrip(Methods methods, double rate, const ClockRules& clock, TripFacts facts)
    : methods_(std::move(methods)),
      plan_{},
      opening_rows_(static_cast<size_t>(std::ceil(opening_seconds * rate))) {
  const double dt = 1 / rate;
  plan_.sampling.steps = {
      .dt = dt, .jitter = 0, .longest_step = std::max(clock.gap, clock.gap_steps * dt)};
  plan_.clock = clock;
  plan_.facts = std::move(facts);
  // A trial shows at once whether the methods accept the rate. The first samples start them anew.
  start(0);
  analyses_.clear();
  pass_.reset();
}

void LiveTrip::start(double first_time) {
  plan_.first_time = first_time;
  pass_.emplace(plan_);
  reports_ = std::vector<Report>(methods_.size());
  for (size_t i = 0; i < methods_.size(); ++i) {
    reports_[i].tables.resize(methods_[i]->table_count());
    analyses_.push_back(methods_[i]->start(*pass_, reports_[i]));
  }
}

void LiveTrip::start_with_opening() {
  plan_.opening = SharedValues(std::exchange(opening_time_, {}));
  start(plan_.opening.front());
  pass_->feed().push(plan_.opening, opening_values_);
}

void LiveTrip::push(Values time, Values vectors) {
  require_whole_pushes();
  if (finished_) throw std::logic_error("the trip has ended");
  pushing_ = true;
  take(time, vectors);
  pushing_ = false;
}

void LiveTrip::require_whole_pushes() const {
  if (pushing_) throw std::logic_error("a push was stopped halfway, so this trip cannot go on");
}

void LiveTrip::take(Values time, Values vectors) {
  Range rest{0, time.size()};
  if (!pass_) {
    rest.first = std::min(time.size(), opening_rows_ - opening_time_.size());
    std::ranges::copy(time.first(rest.first), std::back_inserter(opening_time_));
    std::ranges::copy(vectors.first(3 * rest.first), std::back_inserter(opening_values_));
    if (opening_time_.size() < opening_rows_) return;
    start_with_opening();
  }
  pass_->feed().push(rest.of(time), rest.of(vectors, 3));
}

void LiveTrip::finish() {
  require_whole_pushes();
  if (std::exchange(finished_, true)) return;
  if (!opening_time_.empty()) start_with_opening();
  if (!pass_) return;
  pass_->feed().finish();
  for (size_t i = 0; i < analyses_.size(); ++i) {
    try {
      analyses_[i]->finish();
    } catch (const Refusal&) {
      reports_[i].error = std::current_exception();
    }
  }
}

std::vector<Report> LiveTrip::take_reports() {
  std::vector<Report> taken(reports_.size());
  for (size_t i = 0; i < taken.size(); ++i) {
    // Each table stays at its address, because the method keeps a reference to it.
    for (Rows& table : reports_[i].tables) taken[i].tables.push_back(std::exchange(table, {}));
    if (pass_) taken[i].notes = std::exchange(reports_[i].notes, {});
    taken[i].error = reports_[i].error;
  }
  return taken;
}

}  // namespace jostle

#include "core/methods/shakes/shake_events.hpp"

#include <array>

#include "core/methods/shakes/jerk.hpp"
#include "core/survey/sampling.hpp"

namespace jostle {
namespace {

constexpr double quiet_seconds = 0.5, quiet_steps = 20;

}  // namespace

size_t EventFinder::advance(const Window& window) {
  constexpr size_t at_once = 1024;
  std::array<double, at_once + 1> room;
  const size_t ready = window.ended || window.last() == 0 ? window.last() : window.last() - 1;
  while (done_ < ready) {
    const size_t count = std::min(at_once, ready - done_);
    const Range rows{done_, std::min(done_ + count + 1, window.last())};
    const Values time = window.time_of(rows);
    jerk(time, window.vectors_of(rows), longest_step_, Output(room).first(rows.size()));
    const double threshold = threshold_;
    for (size_t i = 0; i < count; ++i) {
      if (room[i] > threshold) events_.push_back({time[i], room[i], time[i + 1]});
    }
    if (visit_) visit_(time.first(count), Values(room).first(count));
    done_ += count;
  }
  return done_;
}

ShakeEvents events_above(const ShakeEvents& events, double threshold) {
  ShakeEvents above;
  std::ranges::copy_if(events, std::back_inserter(above),
                       [&](const ShakeEvent& event) { return event.jerk > threshold; });
  return above;
}

Quiet::Quiet(std::optional<double> seconds, SharedSource source, double dt)
    : least_(seconds.value_or(std::max(quiet_seconds, quiet_steps * dt))),
      most_(least_),
      source_(std::move(source)) {
  if (seconds || !source_) return;
  const size_t steps = std::max<size_t>(source_->size() - 1, 1);
  const double duration = source_->time_at(source_->size() - 1) - source_->time_at(0);
  // Half of the steps are at least the median, so it is at most twice their mean.
  least_ = quiet_seconds;
  most_ = std::max(least_, quiet_steps * 2.001 * duration / static_cast<double>(steps));
}

bool Quiet::ends_burst(double seconds_without_event) {
  if (seconds_without_event > least_ && seconds_without_event <= most_) {
    const Phase no_progress(0, 0);
    least_ = most_ = std::max(quiet_seconds, quiet_steps * median_step(*source_));
  }
  return seconds_without_event > least_;
}

void Bursts::reach(double time) {
  if (open_.events > 0 && quiet_.ends_burst(time - open_.end)) give_(std::exchange(open_, {}));
}

void Bursts::add(double time, double jerk) {
  reach(time);
  open_ = {open_.events > 0 ? open_.start : time, time, open_.events + 1,
           std::max(open_.peak, jerk)};
}

std::vector<ShakeRegion> bursts_of(const ShakeEvents& events, Quiet& quiet) {
  std::vector<ShakeRegion> found;
  Bursts bursts(quiet, [&](const ShakeRegion& burst) { found.push_back(burst); });
  for (const ShakeEvent& event : events) bursts.add(event.time, event.jerk);
  bursts.reach(std::numeric_limits<double>::infinity());
  return found;
}

}  // namespace jostle

// An event is a sample whose jerk exceeds a threshold. A burst is a run of events with no quiet
// time between them.
#pragma once

#include <functional>

#include "core/pipeline/feed.hpp"

namespace jostle {

struct ShakeEvent {
  double time;       // s
  double jerk;       // m/s³
  double next_time;  // s, of the sample after it
};

using ShakeEvents = std::vector<ShakeEvent>;

// It keeps the events of a stream. The jerk of a row is known when the next row comes.
class EventFinder : public Consumer {
 public:
  // Takes the times and the jerk of the next rows.
  using Visit = std::function<void(Values, Values)>;

  EventFinder(double threshold, double longest_step, Visit visit = {})
      : threshold_(threshold), longest_step_(longest_step), visit_(std::move(visit)) {}

  size_t advance(const Window& window) override;

  const ShakeEvents& events() const { return events_; }

 private:
  double threshold_, longest_step_;
  Visit visit_;
  size_t done_ = 0;  // rows
  ShakeEvents events_;
};

// Returns the events whose jerk exceeds a higher threshold.
ShakeEvents events_above(const ShakeEvents& events, double threshold);

// Quiet knows how long a time without events ends a burst.
class Quiet {
 public:
  // Without `seconds`, that is the longer of 0.5 s and 20 median time steps of `source`. Without a
  // source, `dt` stands for that step.
  Quiet(std::optional<double> seconds, SharedSource source, double dt);

  bool ends_burst(double seconds_without_event);

 private:
  // The time lies between these bounds, in s. The median is slow to find, so it is measured only
  // when they cannot decide.
  double least_, most_;
  SharedSource source_;
};

struct ShakeRegion {
  double start, end;  // s, of its first and last event
  double events;
  double peak;  // m/s³
};

// It joins events to bursts, and gives each burst when it has ended.
class Bursts {
 public:
  Bursts(Quiet& quiet, std::function<void(const ShakeRegion&)> give)
      : quiet_(quiet), give_(std::move(give)) {}

  void add(double time, double jerk);
  // Hears that no further event comes before this time, which is infinite at the end.
  void reach(double time);

 private:
  Quiet& quiet_;
  std::function<void(const ShakeRegion&)> give_;
  ShakeRegion open_{};
};

std::vector<ShakeRegion> bursts_of(const ShakeEvents& events, Quiet& quiet);

}  // namespace jostle

// A Pass takes one stream of acceleration through all the methods that can stream it, once.
#pragma once

#include <map>
#include <typeindex>

#include "core/pipeline/feed.hpp"
#include "core/pipeline/trip_facts.hpp"
#include "core/survey/sampling.hpp"

namespace jostle {

// A Plan is what only the whole stream can tell. The survey measures it, or a live user declares
// it.
struct Plan {
  SharedSource source;  // the whole stream; empty if it is live
  double first_time;    // s
  Sampling sampling;
  ClockRules clock;
  TripFacts facts;
  SharedValues opening = {};  // the times of a live stream's first two seconds
};

class Pass {
 public:
  explicit Pass(Plan plan) : plan_(std::move(plan)) {}

  const Plan& plan() const { return plan_; }
  Feed& feed() { return feed_; }

  // Returns the stage of this type that the methods share, such as the calibration. The first call
  // makes it as Stage(*this, arguments...), and the stage then adds its consumers. `variant` tells
  // apart stages of one type, such as the counts of two lengths of epoch.
  template <class Stage, class... Arguments>
  Stage& shared(double variant, const Arguments&... arguments) {
    const std::pair key(std::type_index(typeid(Stage)), variant);
    if (!stages_.contains(key)) stages_.emplace(key, std::make_shared<Stage>(*this, arguments...));
    return *static_cast<Stage*>(stages_[key].get());
  }

 private:
  Plan plan_;
  Feed feed_;
  std::map<std::pair<std::type_index, double>, std::shared_ptr<void>> stages_;
};

}  // namespace jostle

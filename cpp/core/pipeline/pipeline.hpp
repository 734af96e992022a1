// The pipeline takes a trip from its sources, through the survey and the shared stages, to the rows
// of every method. Every trip of a batch takes this one path.
#pragma once

#include "core/pipeline/method.hpp"
#include "core/survey/survey.hpp"

namespace jostle {

struct TripResult {
  Survey survey;                     // Its streams have moved to `signals`.
  std::vector<Report> reports;       // one for each method, unless the survey refused the trip
  std::unique_ptr<Signals> signals;  // the clean streams, for any further method
};

// Any number of threads may run one pipeline at once.
struct Pipeline {
  TripMethods methods;
  SurveyRules survey_rules;
  SignalRules signal_rules;
  // The methods need no other stream if `linear` is usable, so no other is then read.
  bool only_linear = false;

  // The errors of the trip and of each method are in the result.
  TripResult run(const Sources& sources, const TripFacts& facts) const;
};

}  // namespace jostle

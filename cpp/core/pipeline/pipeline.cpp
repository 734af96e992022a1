#include "core/pipeline/pipeline.hpp"

#include "core/pipeline/run_methods.hpp"

namespace jostle {
namespace {

constexpr double survey_share = 0.2;  // of a trip's time, roughly

}  // namespace

TripResult Pipeline::run(const Sources& sources, const TripFacts& facts) const {
  TripResult result;
  {
    const Phase phase(0, survey_share);
    result.survey = survey(sources, facts, survey_rules, only_linear);
  }
  if (result.survey.error) return result;
  const Phase phase(survey_share, 1);
  result.signals =
      std::make_unique<Signals>(std::exchange(result.survey.streams, {}), signal_rules, facts);
  result.reports = run_methods(methods, *result.signals);
  return result;
}

}  // namespace jostle

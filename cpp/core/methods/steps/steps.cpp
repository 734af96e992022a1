#include "core/methods/steps/steps.hpp"

#include "core/methods/steps/step_finder.hpp"

namespace jostle {

std::vector<SecondOnFoot> seconds_on_foot(Values time, Values total, double dt, double longest_step,
                                          const StepParameters& parameters) {
  std::vector<SecondOnFoot> found;
  StepFinder finder(parameters, [&](const SecondOnFoot& second) { found.push_back(second); });
  BandLimited resampler(dt, longest_step);
  resampler.subscribe(finder);
  resampler.advance({0, time, total, true});
  return found;
}

}  // namespace jostle

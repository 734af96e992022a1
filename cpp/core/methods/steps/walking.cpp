#include "core/methods/steps/walking.hpp"

#include <cmath>

#include "core/methods/steps/step_finder.hpp"
#include "core/stages/requirements.hpp"

namespace jostle {
namespace {

constexpr double lowest_rate = 10;  // Hz
// s; shorter gaps are bridged, because a phone may often drop samples
constexpr double longest_bridged = 1;

}  // namespace

Walking::Walking(Pass& pass, const StepParameters& parameters)
    : finder_(std::make_unique<StepFinder>(parameters,
                                           [this](const SecondOnFoot& second) { add(second); })) {
  require_rate(pass.plan(), lowest_rate);
  BandLimited::of(pass, longest_bridged).subscribe(*finder_);
}

Walking::~Walking() = default;

double Walking::final_until() const { return finder_->final_until(); }

void Walking::add(const SecondOnFoot& second) {
  const double before = std::nearbyint(steps_);
  steps_ += second.cadence;
  const WalkedSecond walked{second.middle, std::nearbyint(steps_) - before};
  for (const Subscriber& subscriber : subscribers_) subscriber(walked);
}

}  // namespace jostle

// This stage finds the seconds on foot and their whole steps, once for all the methods of a pass.
#pragma once

#include <functional>

#include "core/methods/steps/steps.hpp"
#include "core/pipeline/pass.hpp"

namespace jostle {

class StepFinder;

struct WalkedSecond {
  double middle;  // s, the middle of the second
  double steps;   // a whole number; a fraction of a step is carried over to the next second
};

// It gives each second on foot, in order. A bout is judged as a whole, so its seconds are final
// only about four seconds after its end.
class Walking {
 public:
  using Subscriber = std::function<void(const WalkedSecond&)>;

  // Returns the pass's stage. All methods must give the same parameters. Throws Skip if the rate
  // does not suit, and then adds no consumer. A consumer that is added later sees each window after
  // it.
  static Walking& of(Pass& pass, const StepParameters& parameters) {
    return pass.shared<Walking>(0, parameters);
  }

  Walking(Pass& pass, const StepParameters& parameters);
  ~Walking();

  void subscribe(Subscriber subscriber) { subscribers_.push_back(std::move(subscriber)); }

  // Every second whose middle is before this time has been given. It is infinite after the last
  // window.
  double final_until() const;

 private:
  void add(const SecondOnFoot& second);

  std::unique_ptr<StepFinder> finder_;
  std::vector<Subscriber> subscribers_;
  double steps_ = 0;  // all steps so far, with their fraction
};

}  // namespace jostle

// This stage sums the counts of each epoch, once for all the methods of a pass.
#pragma once

#include <functional>
#include <map>

#include "core/base/notes.hpp"
#include "core/methods/counts/counts.hpp"
#include "core/pipeline/pass.hpp"

namespace jostle {

class TenthCounts;

// It gives each epoch that holds a tenth of a second, whole or not, in order. Epochs start from the
// first sample. An epoch is final less than a second after its end.
class EpochCounts {
 public:
  using Subscriber = std::function<void(const CountEpoch&)>;

  // Returns the pass's stage for epochs of so many whole seconds. Throws Skip if the rate does not
  // suit, and then adds no consumer. A consumer that is added later sees each window after it.
  static EpochCounts& of(Pass& pass, double epoch) {
    return pass.shared<EpochCounts>(epoch, epoch);
  }

  EpochCounts(Pass& pass, double epoch);
  EpochCounts(TenthCounts& tenths, double epoch);
  EpochCounts(const EpochCounts&) = delete;

  void subscribe(Subscriber subscriber) { subscribers_.push_back(std::move(subscriber)); }

  // Every method that uses the counts adds these notes to its own.
  const Notes& notes() const { return notes_; }

  // Every epoch that starts before this time has been given. It is infinite after the last window.
  double final_until() const { return origin_ + epoch_ * first_open_; }

 private:
  void add(double first, Values tenths);
  void close_before(double tenth);

  double origin_, epoch_;  // s
  Notes notes_;
  std::vector<Subscriber> subscribers_;
  std::map<double, CountEpoch> open_;  // by their numbers
  double first_open_ = 0;              // the number of the first epoch that is not final
};

}  // namespace jostle

#include "core/methods/counts/epoch_counts.hpp"

#include <cmath>

#include "core/methods/counts/tenth_counts.hpp"

namespace jostle {

EpochCounts::EpochCounts(Pass& pass, double epoch)
    : EpochCounts(pass.shared<TenthCounts>(0), epoch) {}

EpochCounts::EpochCounts(TenthCounts& tenths, double epoch)
    : origin_(tenths.origin()), epoch_(epoch), notes_(tenths.notes()) {
  tenths.subscribe({[this](double first, Values counts) { add(first, counts); },
                    [this](double tenth) { close_before(tenth); }});
}

void EpochCounts::add(double first, Values tenths) {
  while (!tenths.empty()) {
    const double number = std::floor(first / (10 * epoch_));
    CountEpoch& epoch = open_[number];
    const double room = std::max((number + 1) * 10 * epoch_ - first, 1.0);
    const auto taken = static_cast<size_t>(std::min(room, static_cast<double>(tenths.size() / 3)));
    auto counts = epoch.counts;
    for (size_t i = 0; i < taken; ++i) {
      for (size_t axis = 0; axis < 3; ++axis) counts[axis] += tenths[3 * i + axis];
    }
    epoch = {origin_ + number * epoch_, epoch.tenths + static_cast<double>(taken), counts};
    first += static_cast<double>(taken);
    tenths = tenths.subspan(3 * taken);
  }
}

void EpochCounts::close_before(double tenth) {
  const double number = std::isinf(tenth) ? tenth : std::floor(tenth / (10 * epoch_));
  for (; !open_.empty() && open_.begin()->first < number; open_.erase(open_.begin())) {
    for (const Subscriber& subscriber : subscribers_) subscriber(open_.begin()->second);
  }
  first_open_ = std::max(first_open_, number);
}

}  // namespace jostle

#include "core/methods/steps/bouts.hpp"

#include <algorithm>
#include <cmath>

namespace jostle {
namespace {

constexpr double least_regularity = 0.15;  // of a single second
constexpr double greatest_change = 0.15;   // steps per second, from one second to the next

template <class Visit>
void for_values(const Rows& values, Visit visit) {
  std::array<double, 512> room;
  for (size_t first = 0; first < values.size(); first += room.size()) {
    const Output some = Output(room).first(std::min(room.size(), values.size() - first));
    values.read(first, some);
    std::ranges::for_each(some, visit);
  }
}

}  // namespace

bool Bouts::ends_pause(double first) const {
  return pause_first_ > 0 && first - pause_first_ <= parameters_.pause;
}

double Bouts::final_until() const {
  return start_ + (ends_pause(bout_first()) ? pause_first_ : bout_first());
}

void Bouts::add(const GaitSecond& second) {
  const Rhythm& rhythm = second.rhythm;
  const bool rhythmic = second.moving && rhythm.amplitude >= parameters_.amplitude &&
                        rhythm.regularity >= least_regularity;
  if (!rhythmic || std::abs(rhythm.cadence - last_cadence_) > greatest_change) close_bout();
  if (rhythmic) {
    if (cadences_.size() == 0) first_cadence_ = rhythm.cadence;
    cadences_.add({rhythm.cadence});
    last_cadence_ = rhythm.cadence;
    regularity_sum_ += rhythm.regularity;
  }
  if (second.moving && ends_pause(next_)) moving_.add({next_});
  ++next_;
}

void Bouts::close_bout() {
  const auto length = static_cast<double>(cadences_.size());
  if (length == 0) return;
  if (length >= parameters_.bout && regularity_sum_ >= length * parameters_.regularity) give_bout();
  cadences_ = Rows();
  regularity_sum_ = 0;
}

void Bouts::give_bout() {
  const auto give = [&](double second, double cadence) { give_({start_ + second + 0.5, cadence}); };
  double second = bout_first();
  if (ends_pause(second)) {
    for_values(moving_, [&](double paused) {
      if (paused < second) give(paused, (cadence_before_ + first_cadence_) / 2);
    });
  }
  for_values(cadences_, [&](double cadence) { give(second++, cadence); });
  pause_first_ = next_;
  cadence_before_ = last_cadence_;
  moving_ = Rows();
}

}  // namespace jostle

#include "core/methods/counts/counts.hpp"

#include "core/methods/counts/clock_check.hpp"
#include "core/methods/counts/epoch_counts.hpp"
#include "core/methods/counts/tenth_counts.hpp"

namespace jostle {

bool keeps_rate(Values time, double rate, double longest_step) {
  if (time.empty()) return true;
  ClockCheck check(rate, longest_step, time.size(), time[0]);
  return check.add(time.subspan(1)) && check.passed();
}

std::vector<CountEpoch> activity_counts(Values time, Values total, int rate, double dt,
                                        double longest_step, double epoch) {
  std::vector<CountEpoch> found;
  if (time.empty()) return found;
  TenthCounts tenths(rate, time[0], longest_step);
  EpochCounts epochs(tenths, epoch);
  epochs.subscribe([&](const CountEpoch& each) { found.push_back(each); });
  const Window whole{0, time, total, true};
  if (rate) {
    tenths.advance(whole);
  } else {
    BandLimited resampler(dt, longest_step);
    resampler.subscribe(tenths);
    resampler.advance(whole);
  }
  return found;
}

}  // namespace jostle

#include "core/methods/features/clock_hours.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/notes.hpp"

namespace jostle {
namespace {

constexpr double hour = 3600, day = 24 * hour;                      // s
constexpr double earliest = -62135596800, too_late = 253402300800;  // the years 1 and 10,000

// Asking for an offset may be slow. No zone changes its clocks and back within a day, so one
// question at each end of a day settles all of it, unless the answers differ.
class Offsets {
 public:
  explicit Offsets(const std::function<double(double)>& ask) : ask_(ask) {}

  double at(double moment) {
    if (!(moment >= earliest && moment < too_late))
      throw Refusal("NOT_A_UNIX_TIME", {{"unix", moment}});
    if (!ask_) return 0;
    if (moment < earliest + 2 * day || moment > too_late - 3 * day) return ask_(moment);
    if (const double midnight = day * std::floor(moment / day); midnight != midnight_) {
      first_ = midnight == midnight_ + day ? last_ : ask_(midnight);
      last_ = ask_(midnight + day);
      midnight_ = midnight;
    }
    return first_ == last_ ? first_ : ask_(moment);
  }

  // Returns the first second with the offset of `after`, which differs from that of `before`.
  double change_between(double before, double after) {
    const double later = at(after);
    while (after - before > 1) {
      const double middle = std::floor((before + after) / 2);
      (at(middle) == later ? after : before) = middle;
    }
    return after;
  }

 private:
  const std::function<double(double)>& ask_;
  double midnight_ = undefined, first_ = 0, last_ = 0;
};

ClockHour hour_around(double moment, Offsets& offsets) {
  const double offset = offsets.at(moment), local_hours = std::floor((moment + offset) / hour);
  const double start = local_hours * hour - offset, end = start + hour;
  // A change of the clocks by half an hour cuts an hour short.
  return {offsets.at(start) == offset ? start : offsets.change_between(start, moment),
          offsets.at(end - 1) == offset ? end : offsets.change_between(moment, end - 1),
          static_cast<int>(local_hours - 24 * std::floor(local_hours / 24))};
}

}  // namespace

std::vector<ClockHour> clock_hours(Values time, double start,
                                   const std::function<double(double)>& utc_offset) {
  Offsets offsets(utc_offset);
  std::vector<ClockHour> hours;
  double reached = -std::numeric_limits<double>::infinity();
  for (auto first = time.begin(); first != time.end();) {
    const double moment = std::max(std::floor(start + *first + edge_slack), reached);
    const ClockHour found = hour_around(moment, offsets);
    reached = found.end;
    const auto last = std::lower_bound(first, time.end(), reached - start - edge_slack);
    if (last > first) hours.push_back(found);
    first = last;
  }
  return hours;
}

}  // namespace jostle

// This is kept for released programs. It wraps `survey`, which new programs should use together
// with `run_methods`.
//
// It reads plain trips from a file and computes their rows of results. A trip is plain if it needs
// no repair and has no fault to report. Any other trip is declined.
#pragma once

#include <vector>

#include "core/batch/file_reading.hpp"
#include "core/signal/timing.hpp"

namespace jostle {

// These limits decide whether a stream of acceleration is plain. The survey has fixed values in
// place of `stuck_margin`, `fewest_repeats` and `coarse`, and also repairs beyond its own limits.
struct StreamRules {
  // The largest absolute value that is physically possible, in m/s². A larger one needs repair.
  double possible;
  // The first or last sample needs repair if it is more than this many seconds from its neighbour.
  double stray_distance;
  double gap, gap_steps;               // s, and median time steps; see `timing`
  double rate_window, rate_tolerance;  // s, and a fraction of the rate; see `changing_rate`
  double stuck, stuck_margin;  // s without a change, and s to each side; see `stuck_stretches`
  size_t fewest_repeats;       // samples; a shorter stretch is never stuck
  // A sensor whose resolution is this many m/s² or worse may repeat a value at rest, without being
  // stuck.
  double coarse;
  double spike;       // m/s²; the smallest value that can be a spike
  double saturation;  // m/s²; the smallest value that can be the end of a sensor's range
};

// `values` holds the rows of one table after another, and `counts` the number of rows in each.
struct TripRows {
  std::vector<double> values;
  std::vector<std::int64_t> counts;

  void add(Values more) { values.insert(values.end(), more.begin(), more.end()); }
  void add(std::initializer_list<double> more) { values.insert(values.end(), more); }
  void end_table(size_t rows) { counts.push_back(static_cast<std::int64_t>(rows)); }
};

// A TripKernel does all the work of one method on a plain trip.
class TripKernel {
 public:
  virtual ~TripKernel() = default;

  // Appends the trip's rows, or returns false to decline the trip. Any number of threads may call
  // it at once.
  virtual bool run(Values time, Values linear, const StreamRules& rules, TripRows& rows) const = 0;
};

// Every field is a double, as in a row of the results. Times are in s and rates in Hz. `gaps`
// counts gaps, and `saturated` counts samples.
struct StreamMeasures {
  double samples, duration, rate, median_rate, jitter, gaps, gap_seconds, saturated;
};

struct PlainTrips {
  // Each of these has an entry for every trip that was not declined.
  std::vector<std::int64_t> indexes;
  std::vector<std::uint64_t> checksums;
  std::vector<StreamMeasures> measures;
  TripRows rows;
};

// Reads and checks each stream, and runs the kernel on the plain ones. `lead` is the number of
// zeros that are put before each trip's rows. The caller replaces them with the trip's rows of the
// tables `trips` and `quality`.
PlainTrips examine_plain(int descriptor, std::span<const StreamPlace> places,
                         const StreamRules& rules, const TripKernel& kernel, size_t lead);

// Returns whether the sample rate is constant, within the tolerance of the rules.
bool is_steady(Values time, const Timing& steps, const StreamRules& rules);

}  // namespace jostle

#include "core/survey/scan.hpp"

#include <cmath>
#include <cstring>

#include "core/base/statistics.hpp"
#include "core/base/vector3.hpp"
#include "core/signal/saturation.hpp"
#include "core/survey/zeros.hpp"

namespace jostle {
namespace {

constexpr size_t median_steps = 500;   // time steps in the middle, for the median rate
constexpr size_t scale_samples = 500;  // rows that tell whether a stream has the scale of gravity
constexpr double fewest_repeats = 20;  // A slow logger may repeat a value fewer times by chance.
constexpr double stuck_margin = 0.5;   // s; this time beside a stuck period shows whether it rests

// These limits are in the unit of a sensor's values.
struct Sensor {
  // It is three quarters of the smallest range in use, 2 g or 125°/s.
  double saturates_beyond;
  // A sensor this coarse can be constant on every axis at rest. One of 1/64 g can, and ActiGraph's
  // of 1/256 g cannot.
  double coarse;
  double spike;  // for each m/s² of the setting `spike`
};
constexpr Sensor accelerometer{15, 0.1, 1}, gyroscope{1.6, 0.01, 0.3};

// Returns how many rows of the stream last that long, but at least `fewest`.
size_t rows_within(double rows, double fewest, const Sweep& stream) {
  return static_cast<size_t>(
      std::fmax(fewest, std::fmin(rows, static_cast<double>(stream.size()))));
}

// This looks for saturation, stuck periods and spikes.
class SensorChecks {
 public:
  SensorChecks(Sweep& values, const Sensor& sensor, double dt, const SurveyRules& rules)
      : values_(values),
        sensor_(sensor),
        least_spike_(rules.spike * sensor.spike),
        stuck_rows_(rows_within(std::ceil(rules.stuck / dt - 1e-3), fewest_repeats, values)),
        stuck_(values, stuck_rows_, rows_within(std::nearbyint(stuck_margin / dt), 5, values),
               sensor.coarse),
        saturation_(sensor.saturates_beyond) {}

  // `peak` is the largest absolute value in these rows.
  void push(Range rows, double peak) {
    if (peak >= sensor_.saturates_beyond) {
      const Range seen = with_earlier(rows, 2);
      saturation_.push(values_(seen), rows.first - seen.first);
    }
    if (std::max(peak, std::exchange(earlier_peak_, peak)) >= least_spike_) find_spikes(rows);
    stuck_.push(rows);
  }

  void finish(Scan& scan) {
    scan.measures.saturated = saturation_.count();
    scan.stuck_rows = stuck_rows_;
    scan.stuck = stuck_.finish();
    scan.spikes = std::move(spikes_);
  }

 private:
  // The last rows of a block wait for their neighbours in the next one.
  void find_spikes(Range rows) {
    const Range seen = with_earlier(rows, 2 * spike_reach);
    const size_t first = with_earlier(rows, spike_reach).first;
    const size_t last = rows.last == values_.size() ? rows.last : rows.last - spike_reach;
    for (const std::int64_t place : spikes(values_(seen), least_spike_)) {
      const size_t at = 3 * seen.first + static_cast<size_t>(place);
      if (at / 3 < first || at / 3 >= last) continue;
      if (spikes_.count++ < most_listed) spikes_.listed.push_back(at);
      spikes_.last_row = at / 3;
    }
  }

  Sweep& values_;
  Sensor sensor_;
  double least_spike_, earlier_peak_ = 0;
  size_t stuck_rows_;
  StuckFinder stuck_;
  Saturation saturation_;
  Spikes spikes_;
};

// Calls visit(vector) for those of the rows whose number is a multiple of `stride`.
template <class Visit>
void for_every(size_t stride, Range rows, Values vectors, Visit visit) {
  for (size_t i = (stride - rows.first % stride) % stride; i < rows.size(); i += stride)
    visit(vectors.subspan(3 * i, 3));
}

// Returns the index of a stream in memory that has exactly these times.
std::optional<size_t> with_same_times(const Sweep& time, const CleanStreams& streams) {
  const auto times = time.whole();
  for (size_t i = 0; times && i < streams.size(); ++i) {
    const Stream* other = streams[i].source ? streams[i].source->in_memory() : nullptr;
    if (!other || other->size() != times->size()) continue;
    if (other->time.is(*times) ||
        std::memcmp(other->time.data(), times->data(), times->size_bytes()) == 0)
      return i;
  }
  return {};
}

Measures measures_of(Sweep& time, const Timing& steps) {
  const size_t size = time.size(), first = size / 2 - std::min(size, median_steps) / 2;
  const double start = time.peek({0, 1})[0], end = time.peek({size - 1, size})[0];
  const double median = median_step(time.peek({first, std::min(size, first + median_steps + 1)}));
  return {.samples = size,
          .duration = end - start,
          .rate = 1 / steps.dt,
          .median_rate = 1 / median,
          .jitter = steps.jitter,
          .gaps = steps.gaps,
          .gap_seconds = steps.gap_seconds};
}

// `zero_stride` is the distance between the rows that are probed for zeros, or 0 for no probes.
void scan_values(StreamName name, Sweep& values, const SurveyRules& rules, bool is_repaired,
                 size_t zero_stride, Scan& scan) {
  std::optional<SensorChecks> checks;
  // Gravity and attitude are not checked, since an estimate may well be constant.
  if (!is_direction(name) && !scan.is_suspect) {
    checks.emplace(values, name == StreamName::gyro ? gyroscope : accelerometer,
                   scan.sampling.steps.dt, rules);
  }
  for_blocks(values.size(), [&](Range rows) {
    values(with_earlier(rows, 2 * spike_reach));  // The checks look back on these rows.
    const Values block = values(rows);
    const double largest = peak(block);
    if (largest > scan.first_look.peak || std::isnan(largest)) scan.first_look.peak = largest;
    if (!is_repaired) {
      scan.is_suspect |= !(largest <= largest_possible(name));
      if (is_direction(name))
        scan.is_suspect |= least_square(block, block.size() / rows.size()) < no_direction;
      if (zero_stride)
        for_every(zero_stride, rows, block, [&](Values row) { scan.is_suspect |= is_zero(row); });
    }
    if (scan.is_suspect) return;
    if (name == StreamName::total || name == StreamName::gravity) {
      for_every(values.size() / scale_samples + 1, rows, block,
                [&](Values row) { scan.moduli.push_back(Vector3::at(row, 0).length()); });
    }
    if (checks) checks->push(rows, largest);
  });
  values.finish();
  if (checks && !scan.is_suspect) checks->finish(scan);
}

}  // namespace

Scan scan_stream(StreamName name, const SharedSource& source, const SurveyRules& rules,
                 const Survey& earlier, std::optional<std::uint64_t>* checksum) {
  const bool is_short = source->size() <= rules.short_rows, is_repaired = !checksum;
  RunningChecksum running;
  Scan scan;

  Sweep time(*source, Sweep::Part::time, is_short);
  if (checksum) time.add_to(&running);
  const StepScan steps = scan_steps(time, rules.clock.gap, rules.clock.gap_steps);
  time.finish();
  scan.first_look.increasing = steps.increasing;
  scan.is_suspect = !is_repaired && (time.size() < 2 || !steps.increasing ||
                                     rows_without_strays(time).size() < time.size());
  const auto twin = with_same_times(time, earlier.streams);
  if (twin) {
    scan.sampling = *earlier.streams[*twin].sampling;
    scan.measures = earlier.measures[*twin];
    scan.measures.saturated = 0;
  } else if (!scan.is_suspect) {
    scan.sampling = sampling_of(time, steps, rules.clock);
    scan.measures = measures_of(time, scan.sampling.steps);
  }

  Sweep values(*source, Sweep::Part::values, is_short);
  if (checksum) values.add_to(&running);
  const bool may_sleep = name == StreamName::total && !is_repaired && !scan.is_suspect;
  scan_values(name, values, rules, is_repaired, may_sleep ? zero_probe_stride(time) : 0, scan);
  if (checksum) *checksum = running.value();

  scan.source = source;
  const Stream* given = source->in_memory();
  if (is_short && (twin || !given)) {
    Stream kept = given ? *given : Stream{*time.whole(), *values.whole(), source->width()};
    if (twin) kept.time = earlier.streams[*twin].source->in_memory()->time;
    scan.source = source_of(std::move(kept));
  }
  return scan;
}

}  // namespace jostle

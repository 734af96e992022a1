#include "core/methods/vibration/vibration_method.hpp"

#include <cmath>
#include <numeric>

#include "core/methods/vibration/band_squares.hpp"
#include "core/methods/vibration/coarse_spectrogram.hpp"
#include "core/methods/vibration/octaves.hpp"
#include "core/methods/vibration/split_by_up.hpp"
#include "core/sources/unreadable.hpp"
#include "core/stages/known_timing.hpp"
#include "core/stages/plausibility.hpp"

namespace jostle {
namespace {

// A transform needs several times the memory of its input, so more samples are split into parts.
constexpr size_t longest_part = 1 << 21;

// Splits the rows into equal parts. The first one is the shortest.
std::vector<Range> equal_parts(Range rows) {
  const size_t count = (rows.size() + longest_part - 1) / longest_part;
  const auto edge = [&](size_t index) { return rows.first + rows.size() * index / count; };
  std::vector<Range> parts;
  for (size_t i = 0; i < count; ++i) parts.push_back({edge(i), edge(i + 1)});
  return parts;
}

// Averages the mean squares of the bands over the parts of a trip. All parts end at the same top
// band, and a shorter part lacks the lowest bands. So the bands are counted from the top.
class BandMeans {
 public:
  void add(Values squares) {
    if (parts_++ == 0 || squares.size() < sums_.size()) sums_.resize(squares.size());
    for (size_t i = 0; i < sums_.size(); ++i) sums_[i] += squares[squares.size() - 1 - i];
  }

  // Returns NaN for a band that some part lacks.
  double from_top(size_t band) const {
    return band < sums_.size() ? sums_[band] / static_cast<double>(parts_) : undefined;
  }

 private:
  std::vector<double> sums_;
  size_t parts_ = 0;
};

// A Direction averages the spectra of the vertical or the horizontal acceleration over the parts.
class Direction {
 public:
  void add(const Stream& part, const Segmentation& segments, const OctaveBands& octaves) {
    const Buffer density(segments.bins() * part.width), squares(octaves.size());
    welch(segments.of(part), density);
    sums_.resize(segments.bins());
    for (size_t k = 0; k < sums_.size(); ++k) {
      const Values axes = density.subspan(k * part.width, part.width);
      sums_[k] +=
          std::accumulate(axes.begin(), axes.end(), 0.0) * static_cast<double>(segments.count());
    }
    segments_ += segments.count();
    band_squares(part.values, part.width, octaves.cuts, squares);
    bands_.add(squares);
  }

  // These return NaN if no part was added.
  double density(size_t bin) const {
    return segments_ ? sums_[bin] / static_cast<double>(segments_) : undefined;
  }
  double rms_from_top(size_t band) const { return std::sqrt(bands_.from_top(band)); }

 private:
  std::vector<double> sums_;
  size_t segments_ = 0;
  BandMeans bands_;
};

struct Directions {
  Direction vertical, horizontal;
};

// Uses only the part of the times `kept` where the up direction is known. That part keeps the time
// step of the whole, so that the frequencies match.
Directions find_directions(Signals& signals, const Stream& linear, Values kept, Timing steps,
                           const VibrationParameters& parameters, Notes& notes) try {
  const ClockRules& clock = signals.rules().clock;
  const Paired known = signals.up_at(linear, notes);
  const Values time = known.base.time;
  const Range shared{
      static_cast<size_t>(std::ranges::lower_bound(time, kept.front()) - time.begin()),
      static_cast<size_t>(std::ranges::upper_bound(time, kept.back()) - time.begin())};
  if (shared.size() < 2) return {};
  const double dt = steps.dt;
  Directions found;
  for (const Range& rows : equal_parts(shared)) {
    const Stream part = known.base.rows(rows);
    if (part.size() < kept.size()) steps = timing(part.time, clock);
    steps.dt = dt;
    const Buffer along(part.size()), across(3 * part.size());
    split_by_up(part.values, known.values.rows(rows, 3), along, across);
    const Stream vertical = resample_evenly({part.time, along.shared(), 1}, steps, clock);
    const Stream horizontal = interpolate({part.time, across.shared()}, vertical.time, steps);
    const Segmentation segments(vertical.time, steps, parameters.segment);
    const OctaveBands octaves(vertical.size(), dt, parameters.fraction);
    found.vertical.add(vertical, segments, octaves);
    found.horizontal.add(horizontal, segments, octaves);
  }
  return found;
} catch (const Refusal& refusal) {
  if (is_unreadable(refusal)) throw;
  return {};  // The up direction is unknown, or is known for less than one segment.
}

void add_octaves(const Stream& even, double dt, int fraction, const Directions& directions,
                 Rows& table) {
  std::optional<OctaveBands> shared;
  std::array<BandMeans, 3> axes;
  for (const Range& rows : equal_parts({0, even.size()})) {
    OctaveBands octaves(rows.size(), dt, fraction);
    const Buffer squares(3 * octaves.size());
    band_squares_by_axis(even.values.rows(rows, 3), octaves.cuts, squares);
    for (size_t axis = 0; axis < 3; ++axis)
      axes[axis].add(squares.subspan(axis * octaves.size(), octaves.size()));
    if (!shared) shared = std::move(octaves);
  }
  for (size_t i = 0; i < shared->size(); ++i) {
    const size_t band = shared->size() - 1 - i;
    const double x = axes[0].from_top(band), y = axes[1].from_top(band), z = axes[2].from_top(band);
    table.add({shared->centres[i], shared->edges[i], shared->edges[i + 1], std::sqrt(x + y + z),
               std::sqrt(x), std::sqrt(y), std::sqrt(z), directions.vertical.rms_from_top(band),
               directions.horizontal.rms_from_top(band)});
  }
}

}  // namespace

void VibrationMethod::run(Signals& signals, Report& report) const try {
  const Stream linear = signals.linear(report.notes);
  const Range rows = signals.clipped(linear.time, report.notes);
  const Stream kept = linear.rows(rows);
  require_motion(kept, !signals.has(StreamName::linear));
  const Timing steps = timing_of_rows(signals, linear, rows);
  const Stream even = resample_evenly(kept, steps, signals.rules().clock);
  const Segmentation segments(even.time, steps, parameters_.segment);

  const Buffer density(3 * segments.bins());
  const CoarseSpectrogram coarse(segments, even.time);
  welch_and_spectrogram(segments.of(even), density, coarse.rows(), coarse.sums());
  const Directions directions =
      find_directions(signals, linear, kept.time, steps, parameters_, report.notes);

  for (size_t k = 0; k < segments.bins(); ++k) {
    report.tables[0].add({segments.frequency(k), density[3 * k], density[3 * k + 1],
                          density[3 * k + 2], directions.vertical.density(k),
                          directions.horizontal.density(k)});
  }
  add_octaves(even, steps.dt, parameters_.fraction, directions, report.tables[1]);
  coarse.write(report.tables[2]);
} catch (const Refusal& refusal) {
  if (is_unreadable(refusal)) throw;
  throw Skip(refusal);
}

}  // namespace jostle

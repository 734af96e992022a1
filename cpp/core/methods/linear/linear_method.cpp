#include "core/methods/linear/linear_method.hpp"

#include <numbers>

#include "core/signal/quaternion.hpp"
#include "core/stages/filter_design.hpp"
#include "core/stages/known_timing.hpp"
#include "core/stages/overlap.hpp"

namespace jostle {
namespace {

constexpr double most_lean = 10;  // degrees between the rotated gravity and the vertical

DeviceMotion evenly_stepped(const DeviceMotion& motion, const Timing& steps,
                            const ClockRules& clock) {
  const SharedValues& time = motion.accel.time;
  const Stream even = resample_evenly(motion.accel, steps, clock);
  if (motion.attitude.empty() || even.time.is(time)) return {even, motion.gravity, motion.attitude};
  const Buffer attitude(motion.attitude.size());
  make_continuous(motion.attitude, attitude);
  return {even, interpolate({time, motion.gravity}, even.time, steps).values,
          interpolate({time, attitude.shared(), 4}, even.time, steps).values};
}

// Returns the acceleration with its gravity and attitude, if those can be used. It flags an
// attitude that does not turn the recorded gravity to the vertical.
DeviceMotion device_motion(Signals& signals, Frame frame, Notes& notes) {
  const Stream accel = signals.linear(notes);
  const auto with_attitude = signals.paired(accel, StreamName::attitude, notes);
  if (!with_attitude) return {accel, {}, {}};
  const auto& [part, attitude] = *with_attitude;

  std::optional<DeviceMotion> recorded;
  if (const auto with_gravity = signals.paired(part, StreamName::gravity, notes)) {
    const auto& [inner, gravity] = *with_gravity;
    recorded = {inner, gravity, attitude};
    if (inner.size() < part.size())
      recorded->attitude = take_rows(attitude, 4, rows_covered_by(part.time, inner.time));
    const double lean = gravity_lean(recorded->attitude, gravity) * (180 / std::numbers::pi);
    if (lean > most_lean)
      notes.flag("LEANING_ATTITUDE", {{"stream", "attitude"}, {"degrees", lean}});
  }
  // In the device's frame the attitude adds only an offset, which the high-pass removes.
  if (frame == Frame::device && !signals.covers(part.time, accel)) return {accel, {}, {}};
  if (recorded && signals.covers(recorded->accel.time, part)) return *recorded;

  const Buffer gravity(3 * part.size());
  for_blocks(part.size(), [&, quaternions = Values(attitude)](Range rows) {
    const Output some = rows.of(Output(gravity), 3);
    up_directions(rows.of(quaternions, 4), some);
    for (double& value : some) value *= standard_gravity;
  });
  return {part, gravity.shared(), attitude};
}

void add_samples(Values time, Values vectors, Rows& table) {
  const Buffer block(4 * std::min(time.size(), block_rows));
  for_blocks(time.size(), [&](Range rows) {
    for (size_t i = 0; i < rows.size(); ++i) {
      block[4 * i] = time[rows.first + i];
      std::copy_n(&vectors[3 * (rows.first + i)], 3, &block[4 * i + 1]);
    }
    table.add(block.first(4 * rows.size()));
  });
}

}  // namespace

SharedValues filtered_motion(const DeviceMotion& motion, const Timing& steps,
                             const ClockRules& clock, const LinearFilters& filters) {
  const double rate = 1 / steps.dt;
  std::vector<Section> low;
  if (filters.lowpass)
    low = design_filter(FilterKind::lowpass, filters.lowpass_order, rate, *filters.lowpass);
  const auto high =
      design_filter(FilterKind::highpass, filters.highpass_order, rate, filters.highpass);
  const size_t fewest = std::max(default_padding(low), default_padding(high)) + 1;
  if (motion.accel.size() < fewest)
    throw Refusal("TOO_FEW_FOR_FILTER", {{"samples", motion.accel.size()}, {"fewest", fewest}});

  const DeviceMotion even = evenly_stepped(motion, steps, clock);
  const Buffer values(even.accel.values.size());
  for (const Range& piece : pieces(even.accel.time, steps.longest_step)) {
    const Range turned = even.attitude.empty() ? Range{} : piece;
    linear_acceleration(even.accel.values.rows(piece, 3), even.gravity.rows(turned, 3),
                        even.attitude.rows(turned, 4), low, high, filters.frame,
                        piece.of(Output(values), 3));
    checkpoint();
  }
  return interpolate({even.accel.time, values.shared()}, motion.accel.time, steps).values;
}

void LinearMethod::run(Signals& signals, Report& report) const {
  std::optional<Phase> no_progress(std::in_place, 0, 0);
  const DeviceMotion motion = device_motion(signals, filters_.frame, report.notes);
  if (motion.attitude.empty() && filters_.frame == Frame::world)
    throw Skip("WORLD_WITHOUT_ATTITUDE");
  const Timing steps = timing_of_rows(signals, motion.accel, {0, motion.accel.size()});
  LinearFilters filters = filters_;
  if (filters.lowpass && !carries(1 / steps.dt, *filters.lowpass)) {
    report.notes.flag("NO_LOW_PASS", {{"rate", 1 / steps.dt}, {"cutoff", *filters.lowpass}});
    filters.lowpass.reset();
  }
  const SharedValues values = filtered_motion(motion, steps, signals.rules().clock, filters);
  no_progress.reset();
  add_samples(motion.accel.time, values, report.tables[0]);
}

}  // namespace jostle

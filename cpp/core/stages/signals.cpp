#include "core/stages/signals.hpp"

#include <functional>

#include "core/base/long_loops.hpp"
#include "core/base/statistics.hpp"
#include "core/signal/quaternion.hpp"
#include "core/signal/resample.hpp"
#include "core/stages/idle.hpp"
#include "core/stages/low_pass_gravity.hpp"
#include "core/stages/overlap.hpp"
#include "core/survey/second_reading.hpp"

namespace jostle {
namespace {

std::vector<Range> runs_of(std::span<const bool> mask) {
  std::vector<Range> runs;
  for (auto first = std::ranges::find(mask, true); first != mask.end();) {
    const auto last = std::find(first, mask.end(), false);
    runs.push_back(
        {static_cast<size_t>(first - mask.begin()), static_cast<size_t>(last - mask.begin())});
    first = std::find(last, mask.end(), true);
  }
  return runs;
}

// Returns the rows of `base` at the times `part`.
Stream part_at(const Stream& base, const SharedValues& part) {
  if (part.size() == base.size()) return base;
  return {part, take_rows(base.values, base.width, rows_covered_by(base.time, part)), base.width};
}

// Scales unit vectors to gravity. `to` may be the same array.
void scale_to_gravity(Values up, Output to) {
  for_long_parts(up.size(), [&](Range part) {
    std::ranges::transform(part.of(up), &to[part.first],
                           [](double x) { return x * standard_gravity; });
  });
}

}  // namespace

Signals::Signals(CleanStreams streams, const SignalRules& rules, TripFacts facts)
    : streams_(std::move(streams)), rules_(rules), facts_(std::move(facts)) {}

Stream Signals::recorded(StreamName name) {
  const Source& source = *clean(name).source;
  if (const Stream* stream = source.in_memory()) return *stream;
  Held& held = held_[static_cast<size_t>(name)];
  const auto time_owner = held.time_owner.lock(), values_owner = held.values_owner.lock();
  if (time_owner && values_owner)
    return {{held.time, time_owner}, {held.values, values_owner}, source.width()};
  const Stream stream = hold(source);
  SecondReading reading(name);
  for_long_parts(stream.size(), [&](Range rows) {
    reading.check(rows.of(Values(stream.time)), rows.of(Values(stream.values), stream.width));
  });
  held = {stream.time, stream.values, stream.time.owner(), stream.values.owner(), {}};
  if (stream.size() <= short_stream) held.if_short = stream;
  return stream;
}

Stream Signals::acceleration(StreamName name, Notes& notes) {
  if (has(name)) return recorded(name);
  if (derived_) {
    notes.add(derived_notes_);
    return *derived_;
  }
  const StreamName other = name == StreamName::linear ? StreamName::total : StreamName::linear;
  if (!has(other)) throw Skip("NO_ACCELERATION");
  const Stream whole = recorded(other);
  const auto found = gravity_at(whole, StreamName::gravity, notes);
  const Stream base = part_at(whole, found->stream.time);
  const Buffer values(base.values.size());
  for_long_parts(values.size(), [&](Range part) {
    const Values given = part.of(Values(base.values)),
                 gravity = part.of(Values(found->stream.values));
    if (name == StreamName::linear) {
      std::ranges::transform(given, gravity, &values[part.first], std::minus());
    } else {
      std::ranges::transform(given, gravity, &values[part.first], std::plus());
    }
  });
  Notes own;
  own.origins.push_back({name_of(name), found->sources});
  if (name == StreamName::linear && std::ranges::count(found->sources, StreamName::total))
    own.flag("SLOW_MOTION", {{"cutoff", rules_.gravity_cutoff}});
  notes.add(own);
  derived_notes_ = found->notes;
  derived_notes_.add(own);
  return *(derived_ = Stream{base.time, values.shared()});
}

CleanStream Signals::streamed(StreamName name, Notes& notes) {
  return has(name) ? clean(name) : CleanStream{source_of(acceleration(name, notes)), {}};
}

std::optional<Paired> Signals::paired(const Stream& base, StreamName name, Notes& notes) {
  if (!has(name)) return {};
  const Stream other = recorded(name);
  if (other.time.is(base.time) || std::ranges::equal(other.time, base.time))
    return Paired{base, other.values};
  const Timing steps = timing(other.time, rules_.clock);
  const Buffer values(base.size() * other.width);
  const auto mask = std::make_unique<bool[]>(base.size());
  resample(other.time, other.values, other.width, steps.longest_step, steps.dt, base.time, values,
           {mask.get(), base.size()});
  const std::vector<Range> covered = runs_of({mask.get(), base.size()});
  size_t kept = 0;
  for (const Range& run : covered) kept += run.size();
  if (kept == base.size()) return Paired{base, values.shared()};
  if (kept < 2) {
    notes.flag("NO_OVERLAP", {{"stream", name_of(name)}});
    return {};
  }
  const Timing base_steps = timing(base.time, rules_.clock);
  const double lost = static_cast<double>(base.size() - kept) * base_steps.dt;
  const bool notable =
      lost > notable_loss || static_cast<double>(kept) < 0.9 * static_cast<double>(base.size());
  if (notable || has_holes(base.time, covered, base_steps.longest_step))
    notes.flag("PARTIAL_OVERLAP", {{"stream", name_of(name)}, {"seconds", lost}});
  return Paired{take_rows(base, covered), take_rows(values.shared(), other.width, covered)};
}

bool Signals::covers(Values part, const Stream& base) const {
  return part.size() == base.size() || !has_holes(base.time, rows_covered_by(base.time, part),
                                                  timing(base.time, rules_.clock).longest_step);
}

Paired Signals::up_at(const Stream& base, Notes& notes, StreamName best) {
  const auto found = gravity_at(base, best, notes);
  notes.origins.push_back({"up", found->sources});
  if (!found->up) {
    const Buffer up(found->stream.values.size());
    directions(found->stream.values, up);  // In free fall, any direction will do.
    found->up = up.shared();
  }
  return {part_at(base, found->stream.time), *found->up};
}

SharedValues Signals::up_by_tilt(const Stream& total, const SharedValues& gyro, Notes& notes) {
  notes.origins.push_back({"up", {StreamName::gyro}});
  return tilted_up(total, gyro);
}

Signals& Signals::without_idle() {
  if (facts_.idle.empty()) return *this;
  if (!awake_) {
    CleanStreams awake;
    for (size_t i = 0; i < stream_count; ++i) {
      if (const SharedSource& source = streams_[i].source)
        awake[i].source = select_rows(source, awake_rows(*source, facts_.idle));
    }
    TripFacts facts = facts_;
    facts.idle.clear();
    awake_ = std::make_unique<Signals>(std::move(awake), rules_, std::move(facts));
  }
  return *awake_;
}

bool Signals::is_derived_total(const Stream& stream) const {
  return !has(StreamName::total) && derived_ && derived_->values.is(stream.values);
}

std::shared_ptr<Signals::Gravity> Signals::gravity_at(const Stream& base, StreamName best,
                                                      Notes& notes) {
  // Gravity depends only on the times of `base`, unless the tilt filter has to take its values.
  for (const KeptGravity& kept : gravities_) {
    if (kept.best == best && kept.base.time.is(base.time) &&
        is_derived_total(kept.base) == is_derived_total(base)) {
      notes.add(kept.gravity->notes);
      return kept.gravity;
    }
  }
  const auto found = std::make_shared<Gravity>();
  find_gravity(base, best, *found);
  notes.add(found->notes);
  if (found->sources.empty()) throw Skip("NO_GRAVITY");
  if (base.size() <= short_stream) gravities_.push_back({base, best, found});
  return found;
}

// Where the best source has no samples, the next one is used.
void Signals::find_gravity(const Stream& base, StreamName best, Gravity& found) {
  std::array order{StreamName::gravity, StreamName::attitude, StreamName::gyro, StreamName::total};
  std::stable_partition(order.begin(), order.end(),
                        [&](StreamName source) { return source == best; });
  for (const StreamName source : order) {
    const bool filling = !found.sources.empty();
    auto part = gravity_from(source, base, filling, found.notes);
    if (!part) continue;
    if (filling) {
      const double longest_step = timing(base.time, rules_.clock).longest_step;
      part = splice(found.stream, *part, longest_step, 1 / rules_.gravity_cutoff);
      if (part->size() == found.stream.size()) continue;
    }
    found.stream = *part;
    found.sources.push_back(source);
    if (covers(found.stream.time, base)) return;
  }
}

// Returns gravity at those times of `base` where `source` gives it. `optional` says that another
// source has already given a part of the gravity.
std::optional<Stream> Signals::gravity_from(StreamName source, const Stream& base, bool optional,
                                            Notes& notes) {
  if (!has(source)) return {};
  const auto given =
      source == StreamName::gyro && is_derived_total(base)
          ? Paired{base, base.values}
          : paired(base, source == StreamName::gyro ? StreamName::total : source, notes);
  if (!given) return {};
  const Stream stream{given->base.time, given->values};
  if (source == StreamName::gravity) return stream;
  if (source == StreamName::total) return low_pass_gravity(stream, optional, rules_);
  if (source == StreamName::attitude) {
    const Buffer up(3 * stream.size());
    up_directions(given->values, up);
    scale_to_gravity(up, up);
    return Stream{stream.time, up.shared()};
  }
  const auto with_gyro = paired(stream, StreamName::gyro, notes);
  if (!with_gyro) return {};
  const SharedValues up = tilted_up(with_gyro->base, with_gyro->values);
  const Buffer values(up.size());
  scale_to_gravity(up, values);
  return Stream{with_gyro->base.time, values.shared()};
}

SharedValues Signals::tilted_up(const Stream& total, const SharedValues& gyro) {
  const auto same = [](const SharedValues& a, const SharedValues& b) {
    return a.is(b) || std::ranges::equal(a, b);
  };
  if (tilt_ && same(tilt_->time, total.time) && same(tilt_->total, total.values) &&
      same(tilt_->gyro, gyro))
    return tilt_->up;
  const Buffer up(total.values.size());
  const Values time = total.time;
  const double longest_step = timing(time, rules_.clock.gap, rules_.clock.gap_steps).longest_step;
  for (const Range& piece : pieces(time, longest_step)) {
    tilt(piece.of(time), piece.of(Values(total.values), 3), piece.of(Values(gyro), 3), rules_.tilt,
         piece.of(Output(up), 3));
  }
  if (total.size() <= short_stream) tilt_ = {total.time, total.values, gyro, up.shared()};
  return up.shared();
}

}  // namespace jostle

// Signals gives the methods a trip's clean streams. It pairs them by time, and derives the missing
// ones. Each is made once, however many methods ask, and each that asks gets its notes.
#pragma once

#include <array>

#include "core/base/notes.hpp"
#include "core/pipeline/trip_facts.hpp"
#include "core/signal/tilt.hpp"
#include "core/stages/clipping.hpp"
#include "core/stages/even_steps.hpp"

namespace jostle {

struct SignalRules {
  ClockRules clock;
  ClipRules clipping;
  TiltParameters tilt;
  // `gravity_cutoff`, default 0.3 Hz. A low-pass with this cut-off is the last source of gravity.
  double gravity_cutoff;
};

// A CleanStream has at least two rows of possible values, at increasing times.
struct CleanStream {
  SharedSource source;               // empty if the trip lacks the stream
  std::optional<Sampling> sampling;  // if the survey has measured it already
};

using CleanStreams = std::array<CleanStream, stream_count>;

// `base` is part of a stream, and `values` has a row of something else for each of its rows.
struct Paired {
  Stream base;
  SharedValues values;
};

// One thread at a time may use a Signals.
class Signals {
 public:
  Signals(CleanStreams streams, const SignalRules& rules, TripFacts facts);

  const SignalRules& rules() const { return rules_; }
  const TripFacts& facts() const { return facts_; }

  bool has(StreamName name) const { return clean(name).source != nullptr; }
  const CleanStream& clean(StreamName name) const { return streams_[static_cast<size_t>(name)]; }

  // Returns a stream that the trip has, in memory.
  Stream recorded(StreamName name);

  // These return the acceleration in m/s² in memory, as recorded or else derived.
  Stream linear(Notes& notes) { return acceleration(StreamName::linear, notes); }
  Stream total(Notes& notes) { return acceleration(StreamName::total, notes); }
  // Returns `linear` or `total` likewise, but holds it in memory only if it has to be derived.
  CleanStream streamed(StreamName name, Notes& notes);

  // Returns the part of `base` that a recorded stream overlaps, and that stream's values there.
  // Returns nothing if the trip has no such stream, or if the two share no time.
  std::optional<Paired> paired(const Stream& base, StreamName name, Notes& notes);

  // Returns whether `part`, a subset of the times of `base`, lacks little but the ends.
  bool covers(Values part, const Stream& base) const;

  // Returns the part of `base` where the up direction is known, and that direction as unit vectors.
  // `best` is the source of gravity that is tried first; see Origin.
  Paired up_at(const Stream& base, Notes& notes, StreamName best = StreamName::gravity);

  // Returns the up direction from the tilt filter, whatever else the trip has recorded.
  SharedValues up_by_tilt(const Stream& total, const SharedValues& gyro, Notes& notes);

  // Returns the rows of `time` that are left after clipping.
  Range clipped(Values time, Notes& notes) const {
    return clipped_rows(time, rules_.clipping, facts_.recording, notes);
  }

  // Returns the same signals with a gap for each idle sleep, whose samples were not measured.
  Signals& without_idle();

 private:
  // Gravity is known at `time`, which is part of the times that it was asked for.
  struct Gravity {
    Stream stream;
    std::vector<StreamName> sources;
    Notes notes;
    std::optional<SharedValues> up;
  };
  struct KeptGravity {
    Stream base;
    StreamName best;
    std::shared_ptr<Gravity> gravity;
  };
  struct KeptTilt {
    SharedValues time, total, gyro, up;
  };
  // A long stream stays in memory only while some method uses it.
  struct Held {
    Values time, values;
    std::weak_ptr<const void> time_owner, values_owner;
    std::optional<Stream> if_short;
  };

  Stream acceleration(StreamName name, Notes& notes);
  bool is_derived_total(const Stream& stream) const;
  std::shared_ptr<Gravity> gravity_at(const Stream& base, StreamName best, Notes& notes);
  void find_gravity(const Stream& base, StreamName best, Gravity& found);
  std::optional<Stream> gravity_from(StreamName source, const Stream& base, bool optional,
                                     Notes& notes);
  SharedValues tilted_up(const Stream& total, const SharedValues& gyro);

  CleanStreams streams_;
  SignalRules rules_;
  TripFacts facts_;
  std::array<Held, stream_count> held_;
  std::optional<Stream> derived_;  // `linear` or `total`, whichever was not recorded
  Notes derived_notes_;
  std::vector<KeptGravity> gravities_;
  std::optional<KeptTilt> tilt_;
  std::unique_ptr<Signals> awake_;
};

}  // namespace jostle

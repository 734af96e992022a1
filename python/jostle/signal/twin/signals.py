"""The twin of the core's `Signals`, which pairs streams by time and derives the missing ones."""

import numpy as np

from jostle.base.flags.catalogue import Finding, GravitySource
from jostle.base.flags.reasons import Reason
from jostle.base.flags.records import Flag, Origin
from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.settings import STANDARD_GRAVITY, Settings
from jostle.signal.filters import carries, design
from jostle.signal.tilt import tilt_of
from jostle.signal.timing import interpolate, resample_evenly, timing
from jostle.signal.twin.idle import drop_idle
from jostle.signal.twin.overlap import NOTABLE_LOSS, covered_by, has_holes, splice
from jostle.trip import Stream

GRAVITY_ORDER = 4
Notes = list[str | Origin]
Paired = tuple[Floats, Floats, Floats]  # times, the values of the base, and the other values


class TwinSignals:
    """See cpp/core/stages/signals.hpp."""

    def __init__(
        self, recorded: dict[str, Stream], settings: Settings, idle: Floats | None
    ) -> None:
        self._recorded, self._settings, self._idle = recorded, settings, idle
        self.names = list(recorded)
        self._derived: Stream | None = None
        self._derived_notes: Notes = []

    def recorded(self, name: str) -> Stream:
        return self._recorded[name]

    def linear(self, notes: Notes) -> Stream:
        return self._recorded.get("linear") or self._derive("linear", "total", notes)

    def total(self, notes: Notes) -> Stream:
        return self._recorded.get("total") or self._derive("total", "linear", notes)

    def without_idle(self) -> "TwinSignals":
        awake = {name: drop_idle(stream, self._idle) for name, stream in self._recorded.items()}
        return TwinSignals(awake, self._settings, None)

    def paired(self, time: Floats, values: Floats, name: str, notes: Notes) -> Paired | None:
        other = self._recorded.get(name)
        if other is None:
            return None
        if np.array_equal(other.time, time):
            return time, values, other.values
        steps = timing(other.time, self._settings)
        others, covered = kernels.resample(*other, steps.longest_step, steps.dt, time)
        kept = int(np.count_nonzero(covered))
        if kept < 2:
            notes.append(Flag.of(Finding.NO_OVERLAP, stream=name))
            return None
        steps = timing(time, self._settings)
        lost = (len(time) - kept) * steps.dt
        notable = lost > NOTABLE_LOSS or kept < 0.9 * len(time)
        if notable or has_holes(time, covered, steps.longest_step):
            notes.append(Flag.of(Finding.PARTIAL_OVERLAP, stream=name, seconds=lost))
        return time[covered], values[covered], others[covered]

    def covers(self, part: Floats, time: Floats, values: Floats) -> bool:
        longest_step = timing(time, self._settings).longest_step
        return not has_holes(time, covered_by(time, part), longest_step)

    def up_at(self, time: Floats, values: Floats, best: str, notes: Notes) -> Paired:
        gravity, sources = self._gravity_at(Stream(time, values), best, notes)
        notes.append(Origin.of("up", sources))
        up = kernels.directions(gravity.values, False)
        return gravity.time, values[covered_by(time, gravity.time)], up

    def up_by_tilt(self, time: Floats, total: Floats, gyro: Floats, notes: Notes) -> Floats:
        notes.append(Origin.of("up", [GravitySource.TILT_FILTER]))
        return tilt_of(Stream(time, total), gyro, self._settings).up

    def _derive(self, name: str, other: str, notes: Notes) -> Stream:
        """Derive the stream `name` from the stream `other`, by subtracting or adding gravity."""
        if other not in self._recorded:
            raise Reason.NO_ACCELERATION.skip()
        if self._derived is None:
            base, first_note = self._recorded[other], len(notes)
            gravity, sources = self._gravity_at(base, GravitySource.STREAM, notes)
            combine = np.subtract if name == "linear" else np.add
            values = combine(base.values[covered_by(base.time, gravity.time)], gravity.values)
            values.flags.writeable = False
            origin = Origin.of(name, sources)
            self._derived, self._derived_notes = Stream(gravity.time, values), notes[first_note:]
            self._derived_notes.append(origin)
            if origin.lacks_slow_motion:
                cutoff = self._settings.gravity_cutoff
                self._derived_notes.append(Flag.of(Finding.SLOW_MOTION, cutoff=cutoff))
        notes += self._derived_notes
        return self._derived

    def _gravity_at(
        self, base: Stream, best: str, notes: Notes
    ) -> tuple[Stream, list[GravitySource]]:
        """Return gravity at those times of `base` where it is known, and its sources."""
        gravity, used = None, []
        for source in sorted(GravitySource, key=lambda name: name != best):
            part = self._gravity_from(source, base, gravity is not None, notes)
            if not part:
                continue
            if gravity:
                longest_step = timing(base.time, self._settings).longest_step
                part = splice(gravity, part, longest_step, 1 / self._settings.gravity_cutoff)
                if len(part.time) == len(gravity.time):
                    continue
            gravity = part
            used.append(source)
            if self.covers(gravity.time, *base):
                break
        if not gravity:
            raise Reason.NO_GRAVITY.skip()
        return gravity, used

    def _gravity_from(
        self, source: GravitySource, base: Stream, optional: bool, notes: Notes
    ) -> Stream | None:
        """Return gravity from one source. `optional` says that another one has given a part."""
        if source not in self._recorded:
            return None
        by_tilt = source is GravitySource.TILT_FILTER
        if by_tilt and "total" not in self.names and self._derived:
            given = (*base, base.values) if base.values is self._derived.values else None
        else:
            given = self.paired(*base, "total" if by_tilt else source, notes)
        if not given:
            return None
        time, _, values = given
        if source is GravitySource.STREAM:
            return Stream(time, values)
        if source is GravitySource.LOW_PASS:
            return self._low_pass(Stream(time, values), optional)
        if source is GravitySource.ATTITUDE:
            return Stream(time, kernels.up_directions(values) * STANDARD_GRAVITY)
        with_gyro = self.paired(time, values, "gyro", notes)
        if not with_gyro:
            return None
        time, total, gyro = with_gyro
        return Stream(
            time, tilt_of(Stream(time, total), gyro, self._settings).up * STANDARD_GRAVITY
        )

    def _low_pass(self, total: Stream, optional: bool) -> Stream | None:
        """Return gravity as a low-pass of `total`, or None if `optional` and the rate is low."""
        steps = timing(total.time, self._settings)
        cutoff = self._settings.gravity_cutoff
        if optional and not carries(1 / steps.dt, cutoff):
            return None
        sos = design("lowpass", GRAVITY_ORDER, 1 / steps.dt, cutoff)
        padding = min(int(3 / (cutoff * steps.dt)), len(total.time))  # three periods of the cut-off
        even = resample_evenly(total, steps, self._settings)
        level = kernels.filter_level(sos, *even, steps.longest_step, padding)
        return Stream(total.time, interpolate(level, even.time, total.time, steps))

"""The twin of the core's `Signals`, which pairs streams by time and derives the missing ones."""

import numpy as np

from jostle import _core
from jostle.base.flags.catalogue import Finding, GravitySource
from jostle.base.flags.reasons import Reason
from jostle.base.flags.records import Origin
from jostle.base.types import Floats
from jostle.engine.twin.clipping import clipped_rows
from jostle.engine.twin.filters import filter_level
from jostle.engine.twin.rotation import up_directions
from jostle.engine.twin.samples import awake_rows, directions, resample
from jostle.settings import STANDARD_GRAVITY, Settings
from jostle.signal.filters import carries, design
from jostle.signal.streams import Streams
from jostle.signal.tilt import tilt_of
from jostle.signal.timing import interpolate, resample_evenly, timing
from jostle.signal.twin.overlap import NOTABLE_LOSS, covered_by, has_holes, splice
from jostle.trip import Stream, Trip

GRAVITY_ORDER = 4


class TwinStreams(Streams):
    """It takes only the recorded streams from the core. See cpp/core/stages/signals.hpp."""

    def __init__(self, signals: _core.Signals, settings: Settings, trip: Trip) -> None:
        super().__init__(signals, settings, trip)
        self._recorded, self._recording_span = super().recorded, trip.recording_span
        self._derived_stream: Stream | None = None

    @property
    def recorded(self) -> dict[str, Stream]:
        return self._recorded

    def linear(self) -> Stream:
        return self.recorded.get("linear") or self._derive("linear", "total")

    def total(self) -> Stream:
        return self.recorded.get("total") or self._derive("total", "linear")

    def leave_out_idle(self) -> None:
        if self.idle is not None:
            for name, (time, values) in self.recorded.items():
                rows = np.r_[*awake_rows(time, self.idle)]
                self.recorded[name] = Stream(time[rows], values[rows])
            self.idle, self._derived_stream, self._results = None, None, {}

    def clipped(self, time: Floats) -> slice:
        """Return the rows that are analysed, and flag a trip that is too short for `clip`."""
        return slice(*clipped_rows(time, self.settings, self._recording_span, self.quality.flags))

    def paired(self, base: Stream, name: str) -> tuple[Stream, Floats] | None:
        other, time = self.recorded.get(name), base.time
        if other is None:
            return None
        if np.array_equal(other.time, time):
            return base, other.values
        steps = timing(other.time, self.settings)
        others, covered = resample(*other, steps.longest_step, steps.dt, time)
        kept = int(np.count_nonzero(covered))
        if kept < 2:
            self.quality.add(Finding.NO_OVERLAP, stream=name)
            return None
        steps = timing(time, self.settings)
        lost = (len(time) - kept) * steps.dt
        notable = lost > NOTABLE_LOSS or kept < 0.9 * len(time)
        if notable or has_holes(time, covered, steps.longest_step):
            self.quality.add(Finding.PARTIAL_OVERLAP, stream=name, seconds=lost)
        return Stream(time[covered], base.values[covered]), others[covered]

    def covers(self, part: Floats, base: Stream) -> bool:
        """Return whether `part`, a subset of the times of `base`, lacks little but the ends."""
        longest_step = timing(base.time, self.settings).longest_step
        return not has_holes(base.time, covered_by(base.time, part), longest_step)

    def up_at(self, base: Stream, best: str = GravitySource.STREAM) -> tuple[Stream, Floats]:
        """`best` is the source of gravity that is tried first."""
        (time, gravity), sources = self._gravity_at(base, best)
        self.derived.setdefault("up", Origin.of("up", sources))
        return Stream(time, base.values[covered_by(base.time, time)]), directions(gravity)

    def _derive(self, name: str, other: str) -> Stream:
        """Derive the stream `name` from the stream `other`, by subtracting or adding gravity."""
        if other not in self.recorded:
            raise Reason.NO_ACCELERATION.skip()
        if self._derived_stream is None:
            base = self.recorded[other]
            gravity, sources = self._gravity_at(base, GravitySource.STREAM)
            combine = np.subtract if name == "linear" else np.add
            values = combine(base.values[covered_by(base.time, gravity.time)], gravity.values)
            values.flags.writeable = False
            self._derived_stream = Stream(gravity.time, values)
            if self.derived.setdefault(name, Origin.of(name, sources)).lacks_slow_motion:
                self.quality.add(Finding.SLOW_MOTION, cutoff=self.settings.gravity_cutoff)
        return self._derived_stream

    def _gravity_at(self, base: Stream, best: str) -> tuple[Stream, list[GravitySource]]:
        """Return gravity at those times of `base` where it is known, and its sources."""
        gravity, used = None, []
        for source in sorted(GravitySource, key=lambda name: name != best):
            part = self._gravity_from(source, base, optional=gravity is not None)
            if not part:
                continue
            if gravity:
                longest_step = timing(base.time, self.settings).longest_step
                part = splice(gravity, part, longest_step, 1 / self.settings.gravity_cutoff)
                if len(part.time) == len(gravity.time):
                    continue
            gravity = part
            used.append(source)
            if self.covers(gravity.time, base):
                break
        if not gravity:
            raise Reason.NO_GRAVITY.skip()
        return gravity, used

    def _gravity_from(self, source: GravitySource, base: Stream, optional: bool) -> Stream | None:
        """Return gravity from one source. `optional` says that another one has given a part."""
        if source not in self.recorded:
            return None
        by_tilt = source is GravitySource.TILT_FILTER
        if by_tilt and "total" not in self.recorded and self._derived_stream:
            given = (base, base.values) if base.values is self._derived_stream.values else None
        else:
            given = self.paired(base, "total" if by_tilt else source)
        if not given:
            return None
        stream = Stream(given[0].time, given[1])
        if source is GravitySource.STREAM:
            return stream
        if source is GravitySource.LOW_PASS:
            return self._low_pass(stream, optional)
        if source is GravitySource.ATTITUDE:
            return Stream(stream.time, up_directions(stream.values) * STANDARD_GRAVITY)
        with_gyro = self.paired(stream, "gyro")
        if not with_gyro:
            return None
        total, gyro = with_gyro
        return Stream(total.time, tilt_of(total, gyro, self.settings).up * STANDARD_GRAVITY)

    def _low_pass(self, total: Stream, optional: bool) -> Stream | None:
        """Return gravity as a low-pass of `total`, or None if `optional` and the rate is low."""
        steps, cutoff = timing(total.time, self.settings), self.settings.gravity_cutoff
        if optional and not carries(1 / steps.dt, cutoff):
            return None
        sos = design("lowpass", GRAVITY_ORDER, 1 / steps.dt, cutoff)
        padding = min(int(3 / (cutoff * steps.dt)), len(total.time))  # three periods of the cut-off
        even = resample_evenly(total, steps, self.settings)
        level = filter_level(sos, *even, steps.longest_step, padding)
        return Stream(total.time, interpolate(level, even.time, total.time, steps))

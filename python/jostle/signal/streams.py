"""Pairs a trip's streams by time, and derives the missing ones."""

from collections.abc import Callable, Collection
from copy import copy
from dataclasses import is_dataclass
from types import MappingProxyType
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from jostle.base.flags.catalogue import Finding, GravitySource
from jostle.base.flags.records import Origin
from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.errors import MissingStreamError
from jostle.settings import STANDARD_GRAVITY, Settings
from jostle.signal.filters import carries, design
from jostle.signal.idle import drop_idle
from jostle.signal.overlap import NOTABLE_LOSS, covered_by, has_holes, rows_of, splice
from jostle.signal.tilt import tilt_of
from jostle.signal.timing import interpolate, resample_evenly, timing
from jostle.trip import Quality, Stream

T = TypeVar("T")

GRAVITY_ORDER = 4  # The low-pass that finds gravity then passes 1.7% of a motion at 0.5 Hz.


def derivations(recorded: Collection[str]) -> list[Origin]:
    """Return how a trip with these streams would derive `linear` or `total`, if it lacks one."""
    source = next((source for source in GravitySource if source in recorded), None)
    if "total" in recorded and source and "linear" not in recorded:
        return [Origin.of("linear", [source])]
    is_recorded = source in (GravitySource.STREAM, GravitySource.ATTITUDE)
    if "linear" in recorded and source and is_recorded and "total" not in recorded:
        return [Origin.of("total", [source])]
    return []


def read_only(value: T) -> T:
    """Make each array in `value` read-only. It may be in a tuple, list, dict or dataclass."""
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
    elif isinstance(value, tuple | list):
        for item in value:
            read_only(item)
    elif isinstance(value, dict):
        read_only(list(value.values()))
    elif is_dataclass(value):
        read_only(getattr(value, "__dict__", None))
    return value


def read_only_views(streams: dict[str, Stream]) -> dict[str, Stream]:
    """Return read-only views of the streams. The caller's own arrays stay writeable.

    Streams that share one array of times also share its view.
    """
    views = {id(array): array.view() for stream in streams.values() for array in stream}
    read_only(views)
    return {name: Stream(views[id(t)], views[id(values)]) for name, (t, values) in streams.items()}


class _Shared(NamedTuple):
    """The result of shared work, with the flags and derivations that the work noted."""

    value: Any
    flags: list[str]
    derived: dict[str, Origin]


class Streams:
    """A trip's clean streams, which are read-only.

    `quality` collects flags, and `derived` records how each missing stream was made. Each method
    of a batch gets an object of its own, so these two hold only what that method asked for.
    """

    def __init__(
        self,
        recorded: dict[str, Stream],
        settings: Settings,
        quality: Quality,
        idle: Floats | None = None,
    ) -> None:
        self.recorded = MappingProxyType(read_only_views(recorded))
        self.settings, self.quality = settings, quality
        self.idle = None if idle is None else read_only(idle.view())  # the trip's idle sleep
        self.derived: dict[str, Origin] = {}
        self._shared: dict[object, _Shared] = {}

    def with_own_flags(self, quality: Quality) -> "Streams":
        """Return the same streams and shared work, with separate flags and derivations."""
        other = copy(self)
        other.quality, other.derived = quality, {}
        return other

    def merge_flags_and_origins(self, flags: list[str], derived: dict[str, Origin]) -> None:
        """Add flags and derivations from another object. The first origin of `up` is kept."""
        self.quality.extend(flags)
        for name, origin in derived.items():
            if name != "up" or name not in self.derived:
                self.derived[name] = origin

    def once(self, work: Callable[["Streams"], T]) -> T:
        """Return `work(streams)`, which is computed only for the first method that asks.

        Every method that asks gets the flags and derivations of the work.
        """
        if work not in self._shared:
            other = self.with_own_flags(Quality())
            try:
                value = read_only(work(other))
            finally:
                self.merge_flags_and_origins(other.quality.flags, other.derived)
            self._shared[work] = _Shared(value, other.quality.flags, other.derived)
        shared = self._shared[work]
        self.merge_flags_and_origins(shared.flags, shared.derived)
        return cast(T, shared.value)

    def linear(self) -> Stream:
        """Return the acceleration without gravity in m/s², as recorded or else derived."""
        return self.recorded.get("linear") or self.once(Streams._derived_linear)

    def total(self) -> Stream:
        """Return the acceleration with gravity in m/s², as recorded or else derived."""
        return self.recorded.get("total") or self.once(Streams._derived_total)

    def without_total(self) -> "Streams":
        """Return the streams without `total` and `gyro`, so that their memory can be freed."""
        self.linear()
        other = copy(self)
        kept = self.recorded.keys() - {"total", "gyro"}
        other.recorded = MappingProxyType({name: self.recorded[name] for name in kept})
        other._shared = {
            work: made for work, made in self._shared.items() if work is Streams._derived_linear
        }
        return other

    def without_idle(self) -> "Streams":
        """Return the streams with a gap for each idle sleep, whose samples were not measured."""
        if self.idle is None:
            return self
        measured = {name: drop_idle(stream, self.idle) for name, stream in self.recorded.items()}
        return Streams(measured, self.settings, self.quality)

    def leave_out_idle(self) -> None:
        """Replace each idle sleep by a gap, for this method only.

        A plug-in method may call this if it does not declare WITHOUT_IDLE.
        """
        other = self.without_idle()
        self.recorded, self.idle, self._shared = other.recorded, None, other._shared

    def free_total(self) -> None:
        """Do nothing. A plug-in method may call this, but the batch frees memory itself."""

    def paired(self, base: Stream, name: str) -> tuple[Stream, Floats] | None:
        """Return the part of `base` that the stream `name` overlaps, and its values there.

        Return None if the trip has no such stream, or if the two share no time.
        """
        other = self.recorded.get(name)
        if other is None:
            return None
        if other.time is base.time or np.array_equal(other.time, base.time):
            return base, other.values
        steps = timing(other.time, self.settings)
        values, covered = kernels.resample(*other, steps.longest_step, steps.dt, base.time)
        kept = int(np.count_nonzero(covered))
        if kept == len(covered):
            return base, values
        if kept < 2:
            self.quality.add(Finding.NO_OVERLAP, stream=name)
            return None
        base_timing = timing(base.time, self.settings)
        lost = (len(covered) - kept) * base_timing.dt
        notable = lost > NOTABLE_LOSS or kept < 0.9 * len(covered)
        if notable or has_holes(base.time, covered, base_timing.longest_step):
            self.quality.add(Finding.PARTIAL_OVERLAP, stream=name, seconds=lost)
        rows = rows_of(covered)
        return Stream(base.time[rows], base.values[rows]), values[rows]

    def covers(self, part: Floats, base: Stream) -> bool:
        """Return whether `part`, a subset of the times of `base`, lacks little but the ends."""
        if len(part) == len(base.time):
            return True
        longest_step = timing(base.time, self.settings).longest_step
        return not has_holes(base.time, covered_by(base.time, part), longest_step)

    def up_at(
        self, base: Stream, best: GravitySource = GravitySource.STREAM
    ) -> tuple[Stream, Floats]:
        """Return the part of `base` where the up direction is known, and that direction.

        `best` is the source of gravity that is tried first.
        """
        base, gravity, sources = self._gravity_at(base, best)
        self.derived.setdefault("up", Origin.of("up", sources))
        return base, kernels.directions(gravity, True)  # In free fall, any direction will do.

    def up_by_tilt(self, total: Stream, gyro: Floats) -> Floats:
        """Return the up direction from the tilt filter, whatever else the trip has recorded."""
        self.derived.setdefault("up", Origin.of("up", [GravitySource.TILT_FILTER]))
        return tilt_of(total, gyro, self.settings).up

    def _derived_linear(self) -> Stream:
        return self._derive("linear", "total")

    def _derived_total(self) -> Stream:
        return self._derive("total", "linear")

    def _derive(self, name: str, other: str) -> Stream:
        """Derive the stream `name` from the stream `other`, by subtracting or adding gravity."""
        if other not in self.recorded:
            raise MissingStreamError("there is no acceleration stream")
        base, values, sources = self._gravity_at(self.recorded[other])
        combine = np.subtract if name == "linear" else np.add
        combine(base.values, values, out=values)
        self.derived[name] = Origin.of(name, sources)
        if self.derived[name].lacks_slow_motion:
            self.quality.add(Finding.SLOW_MOTION, cutoff=self.settings.gravity_cutoff)
        return Stream(base.time, values)

    def _gravity_at(
        self, base: Stream, best: GravitySource = GravitySource.STREAM
    ) -> tuple[Stream, Floats, list[GravitySource]]:
        """Return the part of `base` where gravity is known, that gravity, and its sources.

        The gravity is a new array. Where the best source has no samples, the next one is used.
        """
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
            raise MissingStreamError(
                "nothing gives the direction of gravity (total, gravity or attitude)"
            )
        if len(gravity.time) < len(base.time):
            base = Stream(gravity.time, base.values[rows_of(covered_by(base.time, gravity.time))])
        return base, gravity.values, used

    def _gravity_from(self, source: GravitySource, base: Stream, optional: bool) -> Stream | None:
        """Return a new array of gravity, at those times of `base` where `source` gives it.

        `optional` says that another source has already given a part of the gravity.
        """
        if source not in self.recorded:
            return None
        derived_total = self._shared.get(Streams._derived_total)
        if source is GravitySource.TILT_FILTER and derived_total and base is derived_total.value:
            paired: tuple[Stream, Floats] | None = base, base.values
        else:
            paired = self.paired(base, "total" if source is GravitySource.TILT_FILTER else source)
        if not paired:
            return None
        given = Stream(paired[0].time, paired[1])
        if source is GravitySource.STREAM:
            shared = given.values is self.recorded["gravity"].values
            return Stream(given.time, given.values.copy()) if shared else given
        if source is GravitySource.LOW_PASS:
            return self._low_pass(given, optional)
        if source is GravitySource.ATTITUDE:
            time, up = given.time, kernels.up_directions(given.values)
        elif with_gyro := self.paired(given, "gyro"):
            time, up = with_gyro[0].time, tilt_of(*with_gyro, self.settings).up
        else:
            return None
        up *= STANDARD_GRAVITY
        return Stream(time, up)

    def _low_pass(self, total: Stream, optional: bool) -> Stream | None:
        """Return gravity as a low-pass of `total`, or None if `optional` and the rate is low."""
        steps = timing(total.time, self.settings)
        cutoff = self.settings.gravity_cutoff
        if optional and not carries(1 / steps.dt, cutoff):
            return None
        sos = design("lowpass", GRAVITY_ORDER, 1 / steps.dt, cutoff)
        padding = min(int(3 / (cutoff * steps.dt)), len(total.time))  # three periods of the cut-off
        even = resample_evenly(total, steps, self.settings)
        level = kernels.filter_level(sos, *even, steps.longest_step, padding)
        return Stream(total.time, interpolate(level, even.time, total.time, steps))

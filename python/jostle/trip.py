"""A recording in memory: its streams of motion, in SI units and with Android's signs."""

from __future__ import annotations

import math
from collections.abc import Container, Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from jostle.base.flags import released
from jostle.base.flags.catalogue import Finding, Kind
from jostle.base.flags.records import Excerpt, Flag
from jostle.base.naming import label, spoken_duration
from jostle.base.rules import checked, finite, number, optional, text
from jostle.base.showing import Overview, Shown, data_frame
from jostle.base.tags import spoken_tags, tag_rule
from jostle.base.types import Floats
from jostle.base.zones import spoken_start, zone_name
from jostle.engine import arrays
from jostle.engine.times import SharedAxis, unix_time
from jostle.errors import InputError

WIDTHS = {"linear": 3, "total": 3, "gravity": 3, "gyro": 3, "attitude": 4}
UNKNOWN_MODE = "unknown"
MOST_SAMPLES = 250_000_000  # in one stream: four weeks at 100 Hz


class Stream(NamedTuple):
    time: Floats  # (n,) seconds
    values: Floats  # (n, 3), or (n, 4) quaternions as x, y, z, w

    def extent(self) -> tuple[str, str, str]:
        """Its samples, duration and usual rate, in words."""
        time = np.asarray(self.time)
        time = time[np.isfinite(time)]
        step = np.median(np.diff(time[:1000])) if len(time) > 1 else 0
        lasts = spoken_duration(np.ptp(time) if len(time) else 0)
        return f"{len(self.time):,}", lasts, f"{1 / step:.3g} Hz" if step > 0 else "–"

    def __repr__(self) -> str:
        return "<jostle.Stream of {} samples, {} at {}>".format(*self.extent())


class RecordingSpan(NamedTuple):
    """The times in seconds of the first and the last sample of the recording around a stretch.

    None says that the stretch has that end of the recording itself.
    """

    first: float | None
    last: float | None


OWN_ENDS = RecordingSpan(None, None)


class Stretch(Stream):
    """A stream that was cut from a longer recording, which decides what `clip` drops of it."""

    recording_span: RecordingSpan = OWN_ENDS


def recording_span_rule(value: Any) -> RecordingSpan:
    try:
        return RecordingSpan(*map(optional(finite), value))
    except (TypeError, ValueError):
        raise ValueError("two times in seconds, either of which may be None") from None


class Decision(NamedTuple):
    """What a reader took something to be, and on what evidence."""

    subject: str  # a stream, or "trip"
    topic: str  # such as "sensor", "unit" or "clock"
    value: str
    evidence: str


class UnreadColumns(str):
    """An item of `Quality.unread` that names some columns of a table."""

    table: str
    columns: list[str]

    @classmethod
    def of(cls, table: str, columns: list[str]) -> Self:
        item = cls(f"in {table or 'the table'}, {', '.join(columns)[:300]}")
        item.table, item.columns = table, columns
        return item


@dataclass
class Quality:
    """What was repaired, assumed or found odd on the way in."""

    repairs: dict[str, dict[str, int]] = field(default_factory=dict)  # rows, by stream and cause
    flags: list[str] = field(default_factory=list)  # each "kind: details"; see `records`
    decisions: list[Decision] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)  # columns and files; never stored
    dated_by: str | float | None = field(default=None, compare=False, repr=False)  # --start

    def count(self, stream: str, cause: str, rows: int) -> None:
        if rows:
            causes = self.repairs.setdefault(stream, {})
            causes[cause] = causes.get(cause, 0) + int(rows)

    @property
    def records(self) -> list[Flag]:
        """The flags, each with its `kind`, `stream`, `span` and `values`."""
        return [released.as_flag(flag) for flag in self.flags]

    def has(self, kind: Kind) -> bool:
        """Whether it has a flag of this kind."""
        return any(flag.kind == kind for flag in self.records)

    def drop(self, kind: Kind) -> None:
        """Removes the flags of this kind."""
        self.flags[:] = [flag for flag in self.records if flag.kind != kind]

    def add(self, finding: Finding, **values: Any) -> None:
        """Flags a finding of the catalogue, given the values that its sentence names."""
        self.extend([Flag.of(finding, **values)])

    def flag(self, kind: str, details: str) -> None:
        """Adds a flag in the caller's own words."""
        self.extend([released.as_flag(f"{kind}: {details}")])

    def extend(self, flags: Iterable[str]) -> None:
        """Adds those of the flags that it does not have yet."""
        for flag in flags:
            if flag not in self.flags:
                self.flags.append(flag)

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> Self:
        """From the JSON that an archive holds."""
        repairs = {
            name: {cause: int(rows) for cause, rows in causes.items()}
            for name, causes in record["repairs"].items()
        }
        typed = {flag: flag for flag in map(Flag.from_record, record.get("flag_records", ()))}
        flags: list[str] = [
            typed.get(text) or released.as_flag(str(text)) for text in record["flags"]
        ]
        return cls(repairs, flags, dated_by=record.get("dated_by"))

    def as_record(self) -> dict[str, Any]:
        """The JSON that `from_record` reads."""
        record: dict[str, Any] = {"repairs": self.repairs, "flags": self.flags}
        if self.flags:
            record["flag_records"] = [flag.as_record() for flag in self.records]
        if self.dated_by is not None:
            record["dated_by"] = self.dated_by
        return record

    def copy(self) -> Quality:
        repairs = {name: dict(causes) for name, causes in self.repairs.items()}
        return Quality(repairs, self.flags[:], self.decisions[:], self.unread[:], self.dated_by)


@dataclass(eq=False, repr=False)
class Trip(Shown):
    """Each stream is None or a (time, values) pair, with timestamps of its own.

    `linear` is acceleration without gravity and `total` with it. `start` is the Unix time at
    time 0; times that are dates give it, and their `timezone`.
    A batch sorts samples and drops unusable ones, so they need not be clean. `tags` are
    texts by name, such as {"person": "p1"}, and each becomes a column of the results.

    `idle` has a row for each stretch in which the logger slept, so that the samples only repeat
    the last one that it measured: from when, and up to but not including when.

    `location` has rows of latitude and longitude in degrees, and their accuracy in metres or NaN.
    It is no motion, so it is not among `.streams`, and it is stored only on request.

    `recording_span` is set for a stretch that was cut from a longer recording. It holds the times
    of that recording's first and last sample, from which `clip` is counted. If a trip list cut the
    stretch, `excerpt` names the recording and the stretch's ends, as `source` does in words.
    """

    name: str = "trip"
    mode: str = UNKNOWN_MODE
    linear: Stream | None = None
    total: Stream | None = None
    gravity: Stream | None = None
    gyro: Stream | None = None
    attitude: Stream | None = None
    start: float | None = None
    timezone: str | None = None
    source: str = ""
    device: str = ""
    quality: Quality = field(default_factory=Quality)
    tags: dict[str, str] = field(default_factory=dict)
    idle: Floats | None = None  # (k, 2) seconds, on the streams' time axis
    location: Stream | None = None
    recording_span: RecordingSpan | None = None
    excerpt: Excerpt | None = None

    def __post_init__(self) -> None:
        checked("name", text, self.name)
        checked("mode", text, self.mode)
        self.timezone = checked("timezone", optional(zone_name), self.timezone)
        self._take_streams()
        self.start = checked("start", optional(finite), self.start)
        self.tags = checked("tags", tag_rule, self.tags)
        if self.idle is not None:
            self.idle = arrays.stretches("idle", self.idle)
        if self.recording_span is not None:
            self.set_recording_span(self.recording_span)

    def set_recording_span(self, span: tuple[float | None, float | None]) -> None:
        """Tells the streams too, so that a function that gets only a stream clips it rightly."""
        self.recording_span = checked("recording_span", recording_span_rule, span)
        for name, stream in self.streams.items():
            stretch = Stretch(*stream)
            stretch.recording_span = self.recording_span
            setattr(self, name, stretch)

    def _take_streams(self) -> None:
        pairs = self.streams | ({} if self.location is None else {"location": self.location})
        if not pairs and isinstance(self.start, float | None):
            return
        axis = SharedAxis(self.start, self.timezone)
        for name, pair in pairs.items():
            if not isinstance(pair, tuple) or len(pair) != 2:
                raise InputError(f"{name} must be a (time, values) pair; see Trip.from_arrays")
            time = arrays.shaped(f"{name} time", axis.seconds(f"{name} time", pair[0]), None)
            values = arrays.shaped(
                name, self._widened(name, pair[1]), WIDTHS.get(name, 3), len(time)
            )
            setattr(self, name, Stream(time, values))
        self.start, self.timezone = axis.start, axis.timezone
        if axis.zone_assumed:
            self.quality.add(Finding.NAIVE_TIMES)

    def _widened(self, name: str, given: ArrayLike) -> Floats:
        values = arrays.real(name, given)
        if name == "location" and values.shape[1:] == (2,):
            return np.column_stack([values, np.full(len(values), np.nan)])
        if name == "linear" and values.shape[1:] in ((), (1,)) and len(self.streams) == 1:
            self.quality.add(Finding.ONE_AXIS)
            return arrays.along_z(name, values)
        return values

    @classmethod
    def from_arrays(cls, time: ArrayLike, **fields: Any) -> Self:
        """A trip whose streams share one time axis: `Trip.from_arrays(t, linear=a, mode="Bus")`."""
        fields |= {name: (time, fields[name]) for name in WIDTHS if fields.get(name) is not None}
        if not isinstance(fields.get("location"), tuple | None):  # fixes may have their own times
            fields["location"] = time, fields["location"]
        return cls(**fields)

    @property
    def streams(self) -> dict[str, Stream]:
        return {name: stream for name in WIDTHS if (stream := getattr(self, name)) is not None}

    def between(self, start: Any = None, end: Any = None) -> Trip:
        """The samples from `start` up to, but without, `end`. Their times stay as they are.

        Each is seconds on the trip's time axis, a timedelta, a date with a time, or None for no
        limit. A date without a zone is in the trip's. The arrays may be views of this trip's.
        `clip` drops only what the stretch has of the recording's first and last seconds.

        >>> Trip.from_arrays([0, 1, 2, 3], linear=np.ones((4, 3))).between(1, 3).linear.time
        array([1., 2.])
        """
        low = -math.inf if start is None else _on_axis("start", start, self)
        high = math.inf if end is None else _on_axis("end", end, self)
        return stretch_between(self, low, high, time_span(self))

    def to_pandas(self, stream: str | None = None) -> Any:
        """One stream, by default the first, as a DataFrame of `time` in seconds and its axes."""
        held = self.streams | ({"location": self.location} if self.location else {})
        if (name := stream or next(iter(held), "")) not in held:
            raise InputError(
                f"{self.name} has no stream {name!r}, only {', '.join(held) or 'none'}"
            )
        axes = ("latitude", "longitude", "accuracy") if name == "location" else "xyzw"
        time, values = held[name]
        return data_frame({"time": time} | dict(zip(axes, values.T, strict=False)))

    def _overview(self) -> Overview:
        held = self.streams | ({"location": self.location} if self.location else {})
        rows = [(name, *stream.extent()) for name, stream in held.items()]
        facts = [
            spoken_start(self.start, self.timezone),
            self.device,
            self.tags and spoken_tags(self.tags),
        ]
        kinds = ", ".join(dict.fromkeys(flag.kind for flag in self.quality.records))
        notes = ["; ".join(map(str, filter(None, facts))), kinds and f"flags: {kinds}"]
        title, headers = (
            f"jostle.Trip {label(self.mode, self.name)}",
            ("stream", "samples", "lasts", "rate"),
        )
        return Overview(title, headers, rows, notes=list(filter(None, notes)))


def _on_axis(name: str, moment: Any, trip: Trip) -> float:
    if (unix := unix_time(moment, trip.timezone)) is moment:
        return checked(name, number("seconds, or a date and time", lambda x: x == x), moment)
    if trip.start is None:
        raise InputError(f"{trip.name} has no date, so give {name} in seconds")
    return float(unix - trip.start)


def time_span(trip: Trip) -> tuple[float, float]:
    """The first and the last time of the trip's acceleration."""
    time = next((stream.time for stream in trip.streams.values()), np.empty(0))
    time = time[np.isfinite(time)]
    return (float(time.min()), float(time.max())) if len(time) else (0.0, 0.0)


def stretch_between(
    trip: Trip, start: float, end: float, span: tuple[float, float], in_order: Container[str] = ()
) -> Trip:
    """`span` is the trip's `time_span`. The streams `in_order` have increasing times."""
    part = replace(trip, quality=trip.quality.copy())
    for name, (time, values) in trip.streams.items():
        rows: Any = (
            slice(*np.searchsorted(time, [start, end]))
            if name in in_order or (time[1:] > time[:-1]).all()
            else (time >= start) & (time < end)
        )
        setattr(part, name, Stream(time[rows], values[rows]))
    if trip.location:
        rows = (trip.location.time >= start) & (trip.location.time < end)
        part.location = Stream(trip.location.time[rows], trip.location.values[rows])
    if not any(len(time) for time, _ in part.streams.values()):
        raise InputError(f"{trip.name} has no samples from {start:g} to {end:g} s")
    first, last = trip.recording_span or OWN_ENDS
    if first is None and start > span[0]:
        first = span[0]
    if last is None and end <= span[1]:
        last = span[1]
    part.set_recording_span((first, last))
    return part


def needed_streams(present: Iterable[str], only_linear: bool) -> list[str]:
    """A recorded `linear` needs no other stream, so a job that wants no more reads no more."""
    names = [name for name in WIDTHS if name in present]
    return ["linear"] if only_linear and "linear" in names else names

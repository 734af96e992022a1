"""A `Trip` holds a recording's streams in memory, in SI units and with Android's signs."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from jostle.base.flags import released
from jostle.base.flags.catalogue import Finding, Kind
from jostle.base.flags.records import Excerpt, Flag
from jostle.base.naming import format_duration, label
from jostle.base.rules import checked, finite, number, optional, text
from jostle.base.showing import Displayable, Overview, data_frame
from jostle.base.tags import format_tags, tag_rule
from jostle.base.types import Floats
from jostle.base.zones import format_start, zone_name
from jostle.engine import arrays
from jostle.engine.times import SharedAxis, unix_time
from jostle.errors import InputError

WIDTHS = {"linear": 3, "total": 3, "gravity": 3, "gyro": 3, "attitude": 4}  # columns of values
UNKNOWN_MODE = "unknown"
MOST_SAMPLES = 250_000_000  # This limit for one stream in memory is four weeks at 100 Hz.
# A stream that is read in blocks may have a year at 100 Hz, even from a sensor that runs fast.
MOST_STREAMED_SAMPLES = 3_500_000_000


class Stream(NamedTuple):
    """The times and the values of one sensor.

    It is a named tuple, so ``time, values = stream`` unpacks it. A function on arrays takes a
    stream in place of its times and values.

    Parameters
    ----------
    time : ndarray
        The time of each sample in seconds, of shape (n,).
    values : ndarray
        The samples, of shape (n, 3), in m/s² or rad/s. Quaternions have the shape (n, 4) and the
        order x, y, z, w. `Trip` gives the unit of each stream.

    References
    ----------
    .. [1] docs/methods.md, "Streams, frames and signs".

    Examples
    --------
    >>> import numpy as np
    >>> import jostle
    >>> stream = jostle.Stream(np.arange(500) / 50, np.zeros((500, 3)))
    >>> stream
    <jostle.Stream of 500 samples, 10 s at 50 Hz>
    """

    time: Floats
    values: Floats

    def extent(self) -> tuple[str, str, str]:
        """Describe the size of the stream in words.

        Returns
        -------
        tuple of str
            The number of samples, the duration, and the median rate of the first 1,000 samples.
        """
        time = np.asarray(self.time)
        time = time[np.isfinite(time)]
        time_step = np.median(np.diff(time[:1000])) if len(time) > 1 else 0
        duration = format_duration(np.ptp(time) if len(time) else 0)
        return f"{len(self.time):,}", duration, f"{1 / time_step:.3g} Hz" if time_step > 0 else "–"

    def __repr__(self) -> str:
        return "<jostle.Stream of {} samples, {} at {}>".format(*self.extent())


class RecordingSpan(NamedTuple):
    """The times, in seconds, of the first and last sample of the recording around a stretch.

    A time is None if the stretch includes that end of the recording.
    """

    first: float | None
    last: float | None


OWN_ENDS = RecordingSpan(None, None)


class Stretch(Stream):
    """A stream that was cut from a longer recording. `clip` counts from that recording's ends."""

    recording_span: RecordingSpan = OWN_ENDS


def recording_span_rule(value: Any) -> RecordingSpan:
    """Convert a pair of times to a `RecordingSpan`, or raise ValueError."""
    try:
        return RecordingSpan(*map(optional(finite), value))
    except (TypeError, ValueError):
        raise ValueError("two times in seconds, either of which may be None") from None


class Decision(NamedTuple):
    """A conclusion that a reader drew about a recording, with its evidence.

    The `subject` is the name of a stream, or "trip". The `topic` is a word such as "sensor", "unit"
    or "clock".
    """

    subject: str
    topic: str
    value: str
    evidence: str


class UnreadColumns(str):
    """An item of `Quality.unread` that names some columns of a table."""

    table: str
    columns: list[str]

    @classmethod
    def of(cls, table: str, columns: list[str]) -> Self:
        """Return the item for these columns. `table` is the table's name, which may be empty."""
        item = cls(f"in {table or 'the table'}, {', '.join(columns)[:300]}")
        item.table, item.columns = table, columns
        return item


@dataclass
class Quality:
    """A record of what was repaired, assumed or found suspect when a trip was read.

    Every `Trip` has one, as its attribute ``quality``.

    Parameters
    ----------
    repairs : dict, optional
        The number of samples that were dropped or sorted, by stream and then by cause.
    flags : list of str, optional
        The quality flags, each in the form "kind: details". `records` gives them as typed values.
    decisions : list of Decision, optional
        What the reader concluded about the sensors, units and clocks. Each decision has a
        ``subject``, a ``topic``, a ``value`` and its ``evidence``.
    unread : list of str, optional
        The columns and files that were not read. An archive does not store them.
    dated_by : str or float, optional
        The value of the reading option ``start``, if the trip has its date from that option.

    References
    ----------
    .. [1] docs/inputs.md, "The quality record", lists the kinds of flag.

    Examples
    --------
    A trip that is given only one axis gets a flag.

    >>> import numpy as np
    >>> import jostle
    >>> trip = jostle.Trip.from_arrays(np.arange(100) / 50, linear=np.ones(100))
    >>> [str(flag.kind) for flag in trip.quality.records]
    ['assumed']
    """

    repairs: dict[str, dict[str, int]] = field(default_factory=dict)
    flags: list[str] = field(default_factory=list)
    decisions: list[Decision] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    dated_by: str | float | None = field(default=None, compare=False, repr=False)

    def count(self, stream: str, cause: str, rows: int) -> None:
        """Add to the number of repaired samples in `repairs`.

        Parameters
        ----------
        stream : str
            The name of the stream, such as "linear".
        cause : str
            The reason why the samples were dropped or sorted.
        rows : int
            The number of samples. If it is 0, nothing is recorded.
        """
        if rows:
            causes = self.repairs.setdefault(stream, {})
            causes[cause] = causes.get(cause, 0) + int(rows)

    @property
    def records(self) -> list[Flag]:
        """The flags as typed values, each with its `kind`, `stream`, `span` and `values`."""
        return [released.as_flag(flag) for flag in self.flags]

    def has(self, kind: Kind) -> bool:
        """Return whether there is a flag of one kind.

        Parameters
        ----------
        kind : Kind
            The first word of a flag, such as "gaps".

        Returns
        -------
        bool
            True if at least one flag is of this kind.
        """
        return any(flag.kind == kind for flag in self.records)

    def drop(self, kind: Kind) -> None:
        """Remove all the flags of one kind.

        Parameters
        ----------
        kind : Kind
            The first word of a flag, such as "gaps".
        """
        self.flags[:] = [flag for flag in self.records if flag.kind != kind]

    def add(self, finding: Finding, **values: Any) -> None:
        """Add one of jostle's own flags, unless it is there already.

        Parameters
        ----------
        finding : Finding
            An entry of ``jostle.base.flags.catalogue``.
        **values
            The values that the entry's sentence needs.
        """
        self.extend([Flag.of(finding, **values)])

    def flag(self, kind: str, details: str) -> None:
        """Add a flag in your own words, unless it is there already.

        Parameters
        ----------
        kind : str
            A short word for the kind of fault.
        details : str
            The text that follows the kind and a colon.
        """
        self.extend([released.as_flag(f"{kind}: {details}")])

    def extend(self, flags: Iterable[str]) -> None:
        """Add several flags, except those that are there already.

        Parameters
        ----------
        flags : iterable of str
            The flags, each in the form "kind: details".
        """
        for flag in flags:
            if flag not in self.flags:
                self.flags.append(flag)

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> Self:
        """Rebuild the quality record that an archive stores.

        Parameters
        ----------
        record : dict
            The parsed JSON, as `as_record` returns it.

        Returns
        -------
        Quality
            A record with the repairs, the flags and `dated_by`.
        """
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
        """Convert the record to the form that an archive stores.

        Returns
        -------
        dict
            The repairs, the flags and `dated_by`, ready to be written as JSON.
        """
        record: dict[str, Any] = {"repairs": self.repairs, "flags": self.flags}
        if self.flags:
            record["flag_records"] = [flag.as_record() for flag in self.records]
        if self.dated_by is not None:
            record["dated_by"] = self.dated_by
        return record

    def copy(self) -> Quality:
        """Copy the record.

        Returns
        -------
        Quality
            A copy that can be changed without changing this record.
        """
        repairs = {name: dict(causes) for name, causes in self.repairs.items()}
        return Quality(repairs, self.flags[:], self.decisions[:], self.unread[:], self.dated_by)


@dataclass(eq=False, repr=False)
class Trip(Displayable):
    """A recording, or a stretch of one, with a mode, a name and tags.

    Each stream is None or a pair (time, values), and has its own times. These may be seconds,
    timedeltas or dates, and the trip holds them as seconds in a `Stream`. Vectors are in the
    device's frame with Android's signs, so a phone on its back reads +9.8 m/s² on z. The samples
    need not be clean, because a batch sorts them and drops those that it cannot use.

    Parameters
    ----------
    name : str, default "trip"
        The name of the trip. Its label is MODE/TRIP.
    mode : str, default "unknown"
        The mode of travel, or any other group over which trips are averaged.
    linear : Stream, optional
        The acceleration without gravity in m/s², of shape (n, 3). If it is the only stream, it may
        have a single axis, which is taken as z.
    total : Stream, optional
        The acceleration with gravity in m/s², of shape (n, 3).
    gravity : Stream, optional
        The device's estimate of gravity in m/s², of shape (n, 3).
    gyro : Stream, optional
        The rotation rate in rad/s, of shape (n, 3).
    attitude : Stream, optional
        The quaternions x, y, z, w that turn the device's frame into the earth's, of shape (n, 4).
    start : float, optional
        The Unix time in seconds at the time 0. Times that are dates set it.
    timezone : str, optional
        The time zone, such as "Europe/Paris". Times that are dates with a zone set it.
    source : str, default ""
        The recording from which the trip was read.
    device : str, default ""
        The device that made the recording.
    quality : Quality, optional
        The record of repairs, flags and decisions. By default it is empty.
    tags : dict of str, optional
        Texts by name, such as ``{"person": "p1"}``. Each tag becomes a column of the results.
    idle : ndarray, optional
        The periods in which a logger slept and only repeated its last sample, of shape (k, 2).
        A row holds the start and the end in seconds on the streams' time axis. The end is not
        included.
    location : Stream, optional
        The latitude and longitude in degrees and, if known, their accuracy in metres. It is not
        motion, so it is not among `streams`, and an archive stores it only on request.
    recording_span : tuple of float, optional
        For a stretch, the times in seconds of the first and last sample of its recording. The
        setting ``clip`` counts from these.
    excerpt : Excerpt, optional
        For a stretch that a trip list cut, the recording and the two ends of the stretch.
        `source` says the same in words.

    Raises
    ------
    InputError
        If a stream is not a pair or has the wrong shape, or another field has a wrong value.

    See Also
    --------
    read : Read a trip from a recording.
    Trip.from_arrays : Make a trip whose streams share their times.

    References
    ----------
    .. [1] docs/methods.md, "Streams, frames and signs".

    Examples
    --------
    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(3000) / 50
    >>> trip = jostle.Trip("ride", "Bus", linear=(time, np.ones((3000, 3))))
    >>> list(trip.streams)
    ['linear']
    >>> trip.between(10, 20).linear.values.shape
    (500, 3)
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
    idle: Floats | None = None
    location: Stream | None = None
    recording_span: RecordingSpan | None = None
    excerpt: Excerpt | None = None

    def __post_init__(self) -> None:
        checked("name", text, self.name)
        checked("mode", text, self.mode)
        self.timezone = checked("timezone", optional(zone_name), self.timezone)
        self._convert_streams()
        self.start = checked("start", optional(finite), self.start)
        self.tags = checked("tags", tag_rule, self.tags)
        if self.idle is not None:
            self.idle = arrays.stretches("idle", self.idle)
        if self.recording_span is not None:
            self.set_recording_span(self.recording_span)

    def set_recording_span(self, span: tuple[float | None, float | None]) -> None:
        """Mark the trip as a stretch of a longer recording.

        The streams are marked too, so a function that gets only a stream clips it correctly.

        Parameters
        ----------
        span : tuple of float or None
            The times in seconds of the recording's first and last sample. None means that the
            trip includes that end of the recording.
        """
        self.recording_span = checked("recording_span", recording_span_rule, span)
        for name, stream in self.streams.items():
            stretch = Stretch(*stream)
            stretch.recording_span = self.recording_span
            setattr(self, name, stretch)

    def _convert_streams(self) -> None:
        """Check each pair, and make it a `Stream` whose times are seconds from `start`."""
        pairs = self._streams_and_location()
        if not pairs and isinstance(self.start, float | None):
            return
        axis = SharedAxis(self.start, self.timezone)
        for name, pair in pairs.items():
            if not isinstance(pair, tuple) or len(pair) != 2:
                raise InputError(f"{name} must be a (time, values) pair; see Trip.from_arrays")
            time = arrays.shaped(f"{name} time", axis.seconds(f"{name} time", pair[0]), None)
            values = self._with_all_columns(name, pair[1])
            values = arrays.shaped(name, values, WIDTHS.get(name, 3), len(time))
            setattr(self, name, Stream(time, values))
        self.start, self.timezone = axis.start, axis.timezone
        if axis.zone_assumed:
            self.quality.add(Finding.NAIVE_TIMES)

    def _with_all_columns(self, name: str, given: ArrayLike) -> Floats:
        """Add the accuracy that a location lacks, or the two axes that a lone `linear` lacks."""
        values = arrays.real(name, given)
        if name == "location" and values.shape[1:] == (2,):
            return np.column_stack([values, np.full(len(values), np.nan)])
        if name == "linear" and values.shape[1:] in ((), (1,)) and len(self.streams) == 1:
            self.quality.add(Finding.ONE_AXIS)
            return arrays.along_z(name, values)
        return values

    @classmethod
    def from_arrays(cls, time: ArrayLike, **fields: Any) -> Self:
        """Make a trip whose streams share their times.

        Parameters
        ----------
        time : array_like
            The times of the samples in seconds, or as timedeltas or dates, of shape (n,).
        **fields
            Any parameters of `Trip`. Give only the values of a stream, without times. `location`
            may also be a pair with its own times.

        Returns
        -------
        Trip
            The new trip.

        Examples
        --------
        >>> import numpy as np
        >>> import jostle
        >>> trip = jostle.Trip.from_arrays([0, 1, 2], linear=np.ones((3, 3)), mode="Bus")
        >>> trip.linear.time
        array([0., 1., 2.])
        """
        fields |= {name: (time, fields[name]) for name in WIDTHS if fields.get(name) is not None}
        if not isinstance(fields.get("location"), tuple | None):  # A pair has its own times.
            fields["location"] = time, fields["location"]
        return cls(**fields)

    @property
    def streams(self) -> dict[str, Stream]:
        """The streams of motion that the trip has, by name. `location` is not among them."""
        streams = {}
        for name in WIDTHS:
            if (stream := getattr(self, name)) is not None:
                streams[name] = stream
        return streams

    def _streams_and_location(self) -> dict[str, Stream]:
        return self.streams if self.location is None else self.streams | {"location": self.location}

    def between(self, start: Any = None, end: Any = None) -> Trip:
        """Cut a stretch out of the trip.

        The samples keep their times. The setting ``clip`` drops only the part of the stretch that
        lies in the first or last seconds of the whole recording.

        Parameters
        ----------
        start, end : float, timedelta or datetime, optional
            The limits, as seconds on the trip's time axis or as dates with a time. A date without
            a zone is in the trip's time zone. `end` is not included. None means no limit.

        Returns
        -------
        Trip
            The stretch. Its arrays may be views of this trip's arrays.

        Raises
        ------
        InputError
            If the stretch has no samples, or a limit is a date and the trip has no date.

        Examples
        --------
        >>> import numpy as np
        >>> import jostle
        >>> trip = jostle.Trip.from_arrays([0, 1, 2, 3], linear=np.ones((4, 3)))
        >>> trip.between(1, 3).linear.time
        array([1., 2.])
        """
        low = -math.inf if start is None else _seconds_on_axis("start", start, self)
        high = math.inf if end is None else _seconds_on_axis("end", end, self)
        streams: dict[str, Any] = {}
        for name, (time, values) in self.streams.items():
            if (time[1:] > time[:-1]).all():
                rows: Any = slice(*np.searchsorted(time, [low, high]))
            else:
                rows = (time >= low) & (time < high)
            streams[name] = Stream(time[rows], values[rows])
        samples = sum(len(time) for time, _ in streams.values())
        return as_stretch(replace(self, **streams), low, high, time_span(self), samples)

    def to_pandas(self, stream: str | None = None) -> Any:
        """Convert one stream to a DataFrame.

        Parameters
        ----------
        stream : str, optional
            The name of a stream, or "location". By default it is the first of `streams`.

        Returns
        -------
        pandas.DataFrame
            The column ``time`` in seconds, and ``x``, ``y``, ``z`` and, for quaternions, ``w``.
            The location has ``latitude``, ``longitude`` and ``accuracy``.

        Raises
        ------
        InputError
            If the trip does not have that stream.
        """
        streams = self._streams_and_location()
        name = stream or next(iter(streams), "")
        if name not in streams:
            present = ", ".join(streams) or "none"
            raise InputError(f"{self.name} has no stream {name!r}, only {present}")
        axes = ("latitude", "longitude", "accuracy") if name == "location" else "xyzw"
        time, values = streams[name]
        return data_frame({"time": time} | dict(zip(axes, values.T, strict=False)))

    def _overview(self) -> Overview:
        rows = [(name, *stream.extent()) for name, stream in self._streams_and_location().items()]
        tags = format_tags(self.tags) if self.tags else ""
        facts = [format_start(self.start, self.timezone), self.device, tags]
        notes = ["; ".join(str(fact) for fact in facts if fact)] if any(facts) else []
        if kinds := ", ".join(dict.fromkeys(flag.kind for flag in self.quality.records)):
            notes.append(f"flags: {kinds}")
        title = f"jostle.Trip {label(self.mode, self.name)}"
        return Overview(title, ("stream", "samples", "duration", "rate"), rows, notes=notes)


def _seconds_on_axis(name: str, moment: Any, trip: Trip) -> float:
    """Convert a time or a date to seconds on the trip's time axis. Errors call it `name`."""
    unix = unix_time(moment, trip.timezone)
    if unix is moment:  # It is not a date.
        return checked(name, number("seconds, or a date and time", lambda x: x == x), moment)
    if trip.start is None:
        raise InputError(f"{trip.name} has no date, so give {name} in seconds")
    return float(unix - trip.start)


def time_span(trip: Trip) -> tuple[float, float]:
    """Return the first and the last time of the trip's acceleration."""
    time = next((stream.time for stream in trip.streams.values()), np.empty(0))
    time = time[np.isfinite(time)]
    return (float(time.min()), float(time.max())) if len(time) else (0.0, 0.0)


def as_stretch(
    trip: Trip, start: float, end: float, span: tuple[float, float], samples: int
) -> Trip:
    """Return a copy of a trip that is marked as its stretch from `start` up to `end`, in seconds.

    The caller cuts the streams of motion, which leaves `samples`. `span` is the `time_span` of the
    whole trip.
    """
    stretch = replace(trip, quality=trip.quality.copy())
    if trip.location:
        rows = (trip.location.time >= start) & (trip.location.time < end)
        stretch.location = Stream(trip.location.time[rows], trip.location.values[rows])
    if not samples:
        raise InputError(f"{trip.name} has no samples from {start:g} to {end:g} s")
    first, last = trip.recording_span or OWN_ENDS
    if first is None and start > span[0]:
        first = span[0]
    if last is None and end <= span[1]:
        last = span[1]
    stretch.set_recording_span((first, last))
    return stretch


def needed_streams(present: Iterable[str], only_linear: bool) -> list[str]:
    """Return the names of the streams that a job has to read, out of those that are `present`.

    A job that uses `only_linear` needs no other stream if `linear` was recorded.
    """
    names = [name for name in WIDTHS if name in present]
    return ["linear"] if only_linear and "linear" in names else names

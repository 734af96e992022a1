"""Drops the samples at the ends of a recording, where the device is being handled."""

from typing import NamedTuple

import numpy as np

from jostle.base.defaults import is_given
from jostle.base.flags.catalogue import Finding
from jostle.base.flags.records import Flag
from jostle.base.rules import checked, optional
from jostle.base.types import Floats
from jostle.errors import InputError, warn
from jostle.settings import Settings
from jostle.trip import OWN_ENDS, RecordingSpan, Stream, Trip, recording_span_rule

Span = tuple[float | None, float | None]
SHORT_SHARE = 0.1  # A short trip loses this share at each end, in place of `clip`.


class Clipping(NamedTuple):
    """The rows that are kept, and a flag if the trip was too short to lose all of `clip`."""

    rows: slice
    flag: Flag | None = None

    def apply(self, stream: Stream) -> Stream:
        return Stream(stream.time[self.rows], stream.values[self.rows])


def _rows_between(time: Floats, start: float, end: float) -> slice:
    """Return the rows from `start` to `end`, with both included."""
    first = int(np.searchsorted(time, start))
    return slice(first, max(first, int(np.searchsorted(time, end, "right"))))


def choose_clipping(time: Floats, settings: Settings, recording: RecordingSpan | None) -> Clipping:
    """Choose the samples of a trip that are analysed.

    If the trip is a stretch, `recording` holds the ends of the recording that it was cut from.

    >>> choose_clipping(np.arange(6000) / 100, Settings(), (-10.0, 900.0)).rows
    slice(1000, 6000, None)
    """
    first, last = recording or OWN_ENDS
    start = (time[0] if first is None else first) + settings.clip
    end = (time[-1] if last is None else last) - settings.clip
    rows = _rows_between(time, start, end)
    duration = time[-1] - time[0]
    if rows.stop - rows.start >= settings.min_samples:
        return Clipping(rows)
    if len(time) < settings.min_samples:
        raise InputError(
            f"too short: it has {len(time)} samples in {duration:.1f} s, and the setting "
            f"min_samples asks for {settings.min_samples}; lower that to analyse it"
        )
    if is_given(settings.clip):
        raise InputError(
            f"too short: it lasts {duration:.1f} s, and --clip {settings.clip:g} leaves "
            f"{rows.stop - rows.start} of its {len(time)} samples where {settings.min_samples} "
            "are needed"
        )
    margin = SHORT_SHARE * duration
    rows = _rows_between(time, min(start, time[0] + margin), max(end, time[-1] - margin))
    rows = _widen(rows, len(time), settings.min_samples)
    first_kept, last_kept = time[rows.start], time[rows.stop - 1]
    flag = Flag.of(
        Finding.SHORT_CLIP,
        span=(first_kept, last_kept),
        clip=settings.clip,
        duration=duration,
        at_start=first_kept - time[0],
        at_end=time[-1] - last_kept,
    )
    return Clipping(rows, flag)


def _widen(rows: slice, samples: int, fewest: int) -> slice:
    """Give samples back to both ends, in proportion, until `fewest` are kept."""
    dropped, spare = samples - (rows.stop - rows.start), samples - fewest
    if dropped <= spare:
        return rows
    first = rows.start * spare // dropped
    return slice(first, first + fewest)


def clipping_of_trip(time: Floats, settings: Settings, trip: Trip) -> Clipping:
    """Choose the samples that a batch analyses, and flag a trip that is too short for `clip`."""
    clipping = choose_clipping(time, settings, trip.recording_span)
    if clipping.flag:
        trip.quality.extend([clipping.flag])
    return clipping


def clipping_of_arrays(time: Floats, settings: Settings, recording_span: Span | None) -> Clipping:
    """Choose the samples for a function on arrays, which gives a warning in place of the flag."""
    span = checked("recording_span", optional(recording_span_rule), recording_span)
    clipping = choose_clipping(time, settings, span)
    if clipping.flag:
        warn(clipping.flag.details)
    return clipping

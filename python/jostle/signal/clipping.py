"""Drops the handling of the device at the ends of a recording."""

from typing import NamedTuple

import numpy as np

from jostle.base.defaults import is_given
from jostle.base.flags.catalogue import Finding
from jostle.base.flags.records import Flag
from jostle.base.rules import checked, optional
from jostle.base.types import Floats
from jostle.errors import InputError, warn
from jostle.settings import Settings
from jostle.trip import OWN_ENDS, Quality, RecordingSpan, Stream, Trip, recording_span_rule

Span = tuple[float | None, float | None]
SHORT_SHARE = 0.1  # of a short trip's duration, which goes at each end in place of `clip`


class Clipping(NamedTuple):
    rows: slice  # that are kept
    note: Flag | None = None  # says so if less than `clip` was dropped, because the trip is short

    def of(self, stream: Stream) -> Stream:
        return Stream(stream.time[self.rows], stream.values[self.rows])

    def flag(self, quality: Quality) -> None:
        if self.note:
            quality.extend([self.note])


def _rows_between(time: Floats, start: float, end: float) -> slice:
    first = int(np.searchsorted(time, start))
    return slice(first, max(first, int(np.searchsorted(time, end, "right"))))


def clipping(time: Floats, settings: Settings, recording: RecordingSpan | None) -> Clipping:
    """Chooses the samples of a trip. If it is a stretch, `recording` is what it was cut from.

    >>> clipping(np.arange(6000) / 100, Settings(), (-10.0, 900.0)).rows
    slice(1000, 6000, None)
    """
    first, last = recording or OWN_ENDS
    start = (time[0] if first is None else first) + settings.clip
    end = (time[-1] if last is None else last) - settings.clip
    rows, duration = _rows_between(time, start, end), time[-1] - time[0]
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
    tenth = SHORT_SHARE * duration
    rows = _rows_between(time, min(start, time[0] + tenth), max(end, time[-1] - tenth))
    rows = _widened(rows, len(time), settings.min_samples)
    first_kept, last_kept = time[rows.start], time[rows.stop - 1]
    note = Flag.of(
        Finding.SHORT_CLIP,
        span=(first_kept, last_kept),
        clip=settings.clip,
        duration=duration,
        at_start=first_kept - time[0],
        at_end=time[-1] - last_kept,
    )
    return Clipping(rows, note)


def _widened(rows: slice, samples: int, fewest: int) -> slice:
    """Gives samples back to both ends, in proportion, until `fewest` are kept."""
    dropped, spare = samples - (rows.stop - rows.start), samples - fewest
    if dropped <= spare:
        return rows
    first = rows.start * spare // dropped
    return slice(first, first + fewest)


def clipped(stream: Stream, settings: Settings, trip: Trip) -> Stream:
    """The part of a trip's stream that a batch analyses. It flags a trip that is short."""
    chosen = clipping(stream.time, settings, trip.recording_span)
    chosen.flag(trip.quality)
    return chosen.of(stream)


def clipping_of_arrays(time: Floats, settings: Settings, recording_span: Span | None) -> Clipping:
    """For a function on arrays, which has no flags and so warns of a trip that is short."""
    chosen = clipping(
        time, settings, checked("recording_span", optional(recording_span_rule), recording_span)
    )
    if chosen.note:
        warn(chosen.note.details)
    return chosen

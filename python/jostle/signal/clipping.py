"""Drops the samples at the ends of a recording, where the device is being handled."""

from typing import NamedTuple

from jostle.base.flags.records import Flag
from jostle.base.rules import checked, optional
from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.errors import warn
from jostle.settings import Settings
from jostle.trip import RecordingSpan, Stream, Trip, recording_span_rule

Span = tuple[float | None, float | None]


class Clipping(NamedTuple):
    """The rows that are kept, and a flag if the trip was too short to lose all of `clip`."""

    rows: slice
    flag: Flag | None = None

    def apply(self, stream: Stream) -> Stream:
        return Stream(stream.time[self.rows], stream.values[self.rows])


def choose_clipping(time: Floats, settings: Settings, recording: RecordingSpan | None) -> Clipping:
    """Choose the samples of a trip that are analysed.

    If the trip is a stretch, `recording` holds the ends of the recording that it was cut from.

    >>> import numpy as np
    >>> choose_clipping(np.arange(6000) / 100, Settings(), (-10.0, 900.0)).rows
    slice(1000, 6000, None)
    """
    flags: list[Flag] = []
    return Clipping(slice(*kernels.clipped_rows(time, settings, recording, flags)), *flags)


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

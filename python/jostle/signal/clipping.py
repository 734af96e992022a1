"""Drops the samples at the ends of a recording, where the device is being handled."""

from jostle.base.flags.records import Flag
from jostle.base.rules import checked, optional
from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.errors import warn
from jostle.settings import Settings
from jostle.trip import Stream, recording_span_rule

Span = tuple[float | None, float | None]


def rows_of(stream: Stream, rows: slice) -> Stream:
    return Stream(stream.time[rows], stream.values[rows])


def kept_rows(time: Floats, settings: Settings, recording_span: Span | None) -> slice:
    """Choose the samples that a function on arrays analyses. Warn if they are too few for `clip`.

    If they were cut from a recording, `recording_span` holds the ends of that recording.

    >>> import numpy as np
    >>> kept_rows(np.arange(6000) / 100, Settings(), (-10.0, 900.0))
    slice(1000, 6000, None)
    """
    span = checked("recording_span", optional(recording_span_rule), recording_span)
    flags: list[Flag] = []
    rows = slice(*kernels.clipped_rows(time, settings, span, flags))
    for flag in flags:
        warn(flag.details)
    return rows

"""The twin of the core's reduction of the samples. reduced.py describes the rows."""

from collections.abc import Callable
from typing import Any

import numpy as np

from jostle.base.flags.reasons import Reason
from jostle.base.types import Floats
from jostle.methods.days.daily_sums import amounts_of
from jostle.methods.days.minutes import MINUTE
from jostle.methods.days.step import Follower
from jostle.settings import EDGE_SLACK, STANDARD_GRAVITY
from jostle.signal.calibration import calibration_of
from jostle.signal.streams import Streams
from jostle.signal.twin.sampling import recorded_spans, usable_timing
from jostle.storage.layout import Tables
from jostle.trip import Trip

LOWEST_RATE = 0.1  # Hz


def _starts(time: Floats, origin: float, length: float) -> Floats:
    """Return the start of each sample's cell, on a grid of cells of this length."""
    return np.asarray(origin + length * np.floor((time - origin + EDGE_SLACK) / length))


def _by_start(starts: Floats, values: Floats, summarise: Callable[[Floats], Any]) -> Floats:
    """Return a row for each distinct start, with that start and the summary of its values."""
    distinct, firsts = np.unique(starts, return_index=True)
    return np.column_stack([distinct, [summarise(each) for each in np.split(values, firsts[1:])]])


def _spread(rows: Floats) -> Floats:
    squares = len(rows) * rows.var(axis=0)
    return np.hstack([len(rows), rows.mean(axis=0), squares, rows.min(axis=0), rows.max(axis=0)])


def _smooth_median(axis: Floats) -> Any:
    """Return the median, interpolated between the middle ranks of equal values."""
    values, counts = np.unique(axis, return_counts=True)
    return np.interp(len(axis) / 2, np.cumsum(counts) - counts / 2, values)


def reduced_rows(streams: Streams, start: float, minutes: bool, sleep: bool) -> list[Floats]:
    """Return the core's tables, without the steps and counts. `start` is the Unix time at 0."""
    (time, total), settings = streams.total(), streams.settings
    steps = usable_timing(time, settings, LOWEST_RATE)
    block_starts = _starts(time, time[0], settings.non_wear_step)
    blocks = _by_start(block_starts, total, _spread)
    if minutes or sleep:
        calibration = calibration_of(streams.total(), settings, streams.quality, streams.idle)
        total = calibration.apply(total) if calibration else total
    pieces = medians = nothing = np.empty(0)
    if minutes:
        starts = np.maximum(block_starts, _starts(time, -(start % MINUTE), MINUTE))
        enmo = np.maximum(np.linalg.norm(total, axis=1) / STANDARD_GRAVITY - 1, 0)
        pieces = _by_start(starts, enmo, lambda each: (len(each), each.sum()))
    if sleep:
        starts = _starts(time, time[0], settings.sleep_epoch)
        medians = _by_start(starts, total, lambda rows: list(map(_smooth_median, rows.T)))
    facts, edges = np.array([time[0], steps.dt, 0, 0]), recorded_spans(time, steps)
    return [facts, nothing, edges, blocks, pieces, medians, nothing, nothing]


def run(streams: Streams, trip: Trip) -> Tables:
    if trip.start is None:
        raise Reason.NO_START.skip()
    rows = reduced_rows(streams, trip.start, minutes=True, sleep=True)
    return Follower(trip, streams.settings, amounts_of(streams)).finish(rows)

"""Counts by epoch, on arrays."""

from __future__ import annotations

from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from jostle.arguments.public import public
from jostle.arguments.settings import chosen_settings, obeys
from jostle.arguments.streams import TimedValues, Times, times_and_values
from jostle.base.defaults import default
from jostle.base.flags.catalogue import Finding
from jostle.base.showing import ShownTable
from jostle.base.types import Floats, Table
from jostle.engine import kernels
from jostle.errors import warn
from jostle.settings import EVEN_STEPS, Settings
from jostle.signal.streams import Streams
from jostle.signal.total import clock_of, given_total, steady_total, whole_epoch

RATES = (*range(30, 101, 10), 32, 64, 128, 256)  # Hz, ActiGraph's own
LOWEST_RATE = 20  # Hz
MINUTE = 60.0


@overload
def activity_counts(time: TimedValues, *, epoch: float = ..., **settings: Any) -> ShownTable: ...
@overload
def activity_counts(
    time: Times, total: ArrayLike, *, epoch: float = ..., **settings: Any
) -> ShownTable: ...
@public
@obeys(EVEN_STEPS, "epoch")
def activity_counts(
    time: Times | TimedValues,
    total: ArrayLike | None = None,
    *,
    epoch: float = default(Settings.epoch),
    **settings: Any,
) -> ShownTable:
    """ActiGraph's counts of `total` (m/s²) on each axis, and the length of the three.

    Epochs of whole seconds count from the first sample. One that the end or a gap cuts short gets
    no row. Any clock but an even one at 30, 40 ... 100 Hz, or at 32, 64, 128 or 256 Hz, is
    resampled, with a warning.
    """
    chosen = chosen_settings(activity_counts, epoch=epoch, **settings)
    time, total = times_and_values(time, total, "total")
    streams = given_total(time, total, chosen)
    table = ShownTable(counts_of(streams))
    for flag in streams.quality.flags:
        warn(flag)
    return table


def _epochs(streams: Streams, epoch: float) -> Floats:
    """Rows of a start, the tenths of a second that were recorded, and three counts."""
    (clock := streams.once(clock_of)).require_rate(LOWEST_RATE)
    total, steps = streams.total(), clock.steps
    rate = min(RATES, key=lambda each: abs(each - 1 / steps.dt))
    if not kernels.keeps_rate(total.time, rate=rate, longest_step=steps.longest_step):
        total, rate = streams.once(steady_total), 0
        streams.quality.add(Finding.COUNTS_RESAMPLED, stream="total", rate=1 / steps.dt)
    return kernels.activity_counts(
        *total, rate=rate, dt=steps.dt, longest_step=steps.longest_step, epoch=epoch
    )


def minutes_of(streams: Streams) -> Floats:
    return _epochs(streams, MINUTE)


def counts_of(streams: Streams) -> Table:
    epoch = whole_epoch(streams.settings)
    rows = streams.once(minutes_of) if epoch == MINUTE else _epochs(streams, epoch)
    rows = rows[rows[:, 1] >= 10 * epoch]
    return {
        "start": rows[:, 0].copy(),
        **dict(zip("xyz", rows[:, 2:].T.astype(np.int64, order="C"), strict=True)),
        "magnitude": np.linalg.norm(rows[:, 2:], axis=1),
    }

"""Steps by epoch, on arrays."""

from __future__ import annotations

from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from jostle.arguments.public import public
from jostle.arguments.settings import chosen_settings, obeys
from jostle.arguments.streams import TimedValues, Times, times_and_values
from jostle.base.defaults import default
from jostle.base.showing import ShownTable
from jostle.base.types import Floats, Table
from jostle.engine import arrays, kernels
from jostle.settings import EVEN_STEPS, Settings
from jostle.signal.streams import Streams
from jostle.signal.total import clock_of, given_total, steady_total, whole_epoch

LOWEST_RATE = 10  # Hz
LONGEST_BRIDGED = 1.0  # s; a phone that drops samples often would leave no bout whole


@overload
def steps(time: TimedValues, *, epoch: float = ..., **settings: Any) -> ShownTable: ...
@overload
def steps(time: Times, total: ArrayLike, *, epoch: float = ..., **settings: Any) -> ShownTable: ...
@public
@obeys(EVEN_STEPS, "epoch step_span step_amplitude step_regularity step_bout step_pause")
def steps(
    time: Times | TimedValues,
    total: ArrayLike | None = None,
    *,
    epoch: float = default(Settings.epoch),
    **settings: Any,
) -> ShownTable:
    """The `steps` in each epoch that has samples, and its seconds of `walking` or running.

    `total` is in m/s², at 10 Hz or more, from anywhere on the body. Epochs of whole seconds count
    from the first sample. Steps are found in bouts of 6 s or more, at 0.8 to 3.5 a second.

    >>> time = np.arange(3000) / 50
    >>> steps(time, np.outer(9.8 + 3 * np.sin(2 * np.pi * 1.8 * time), [0, 0, 1]))["steps"]
    array([108])
    """
    chosen = chosen_settings(steps, epoch=epoch, **settings)
    time, total = times_and_values(time, total, "total")
    return ShownTable(steps_of(given_total(time, arrays.along_z("total", total), chosen)))


def walking_of(streams: Streams) -> tuple[Floats, Floats]:
    """The middle of each second on foot, and its whole steps. A fraction goes to the next."""
    (clock := streams.once(clock_of)).require_rate(LOWEST_RATE)
    chosen, total = streams.settings, streams.once(steady_total)
    parameters = chosen.step_span, chosen.step_amplitude, chosen.step_regularity
    middles, cadences = kernels.seconds_on_foot(
        *total,
        clock.steps.dt,
        max(clock.steps.longest_step, LONGEST_BRIDGED),
        (*parameters, chosen.step_bout, chosen.step_pause),
    ).T
    return middles, np.diff(np.rint(np.cumsum(cadences)), prepend=0)


def steps_of(streams: Streams) -> Table:
    epoch, origin = whole_epoch(streams.settings), streams.total().time[0]
    middles, counted = streams.once(walking_of)
    starts = origin + epoch * streams.once(clock_of).cells(origin, epoch)
    owners = np.searchsorted(starts, middles, "right") - 1
    return {
        "start": starts,
        "steps": np.bincount(owners, counted, len(starts)).astype(np.int64),
        "walking": np.bincount(owners, minlength=len(starts)).astype(np.float64),
    }

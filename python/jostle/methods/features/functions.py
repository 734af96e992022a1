"""The 35 features of each clock hour, on arrays."""

from __future__ import annotations

from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from jostle.arguments.public import public
from jostle.arguments.settings import chosen_settings, obeys
from jostle.arguments.streams import (
    Start,
    TimedValues,
    Times,
    Zone,
    start_and_zone,
    times_and_values,
)
from jostle.base.flags.catalogue import GravitySource
from jostle.base.showing import ShownTable
from jostle.base.types import Floats, Table
from jostle.base.zones import zone
from jostle.engine import arrays, kernels
from jostle.engine.times import SharedAxis
from jostle.errors import warn
from jostle.methods.features.hours import clock_hours
from jostle.settings import EVEN_STEPS, TILT
from jostle.signal.overlap import covered_by
from jostle.signal.slips import check_time, check_total
from jostle.signal.streams import Streams
from jostle.signal.timing import needs_even_steps, timing
from jostle.trip import Quality, Stream

# What each feature is, and its units. A is the acceleration and G the rotation rate.
FEATURES = {
    "f1": ("hour of the day / 24", "1"),
    "f2": ("mean of |A|", "m/s^2"),
    "f3": ("variance of |A|", "m^2/s^4"),
    "f4": ("kurtosis of |A|", "1"),
    "f5": ("skewness of |A|", "1"),
    "f6": ("minimum of |A|", "m/s^2"),
    "f7": ("maximum of |A|", "m/s^2"),
    "f8": ("mean of |G|", "rad/s"),
    "f9": ("variance of |G|", "rad^2/s^2"),
    "f10": ("mean of horizontal A", "m/s^2"),
    "f11": ("variance of horizontal A", "m^2/s^4"),
    "f12": ("mean of vertical A", "m/s^2"),
    "f13": ("variance of vertical A", "m^2/s^4"),
    "f14": ("mean of horizontal G", "rad/s"),
    "f15": ("variance of horizontal G", "rad^2/s^2"),
    "f16": ("mean of vertical G", "rad/s"),
    "f17": ("variance of vertical G", "rad^2/s^2"),
    "f18": ("correlation of vertical A with |A|", "1"),
    "f19": ("correlation of vertical with horizontal A", "1"),
    "f20": ("interquartile range of |A|", "m/s^2"),
    "f21": ("interquartile range of vertical G", "rad/s"),
    "f22": ("interquartile range of horizontal G", "rad/s"),
    "f23": ("steepest crossing of 1 g by vertical A", "m/s^3"),
    "f24": ("mean rate of tilt", "rad/s"),
    "f25": ("time moving", "s"),
    "f26": ("strongest frequency of vertical A", "Hz"),
    "f27": ("second strongest frequency", "Hz"),
    "f28": ("third strongest frequency", "Hz"),
    "f29": ("share of the time moving", "1"),
    "f30": ("variance of inactive periods", "s^2"),
    "f31": ("mean inactive period", "s"),
    "f32": ("interquartile range of inactive periods", "s"),
    "f33": ("f30 / f32", "s"),
    "f34": ("unused", "1"),
    "f35": ("unused", "1"),
}
COLUMNS = ("start", "recorded", *FEATURES)


@overload
def hourly_features(
    time: TimedValues,
    *,
    gyro: ArrayLike | None = ...,
    start: Start = ...,
    timezone: Zone = ...,
    gyro_time: Times | None = ...,
    **settings: Any,
) -> ShownTable: ...
@overload
def hourly_features(
    time: Times,
    total: ArrayLike,
    gyro: ArrayLike | None = ...,
    *,
    start: Start = ...,
    timezone: Zone = ...,
    gyro_time: Times | None = ...,
    **settings: Any,
) -> ShownTable: ...
@public
@obeys(
    EVEN_STEPS, TILT, "gravity_cutoff moving_window moving_threshold moving_hold peak_resolution"
)
def hourly_features(
    time: Times | TimedValues,
    total: ArrayLike | None = None,
    gyro: ArrayLike | None = None,
    *,
    start: Start = None,
    timezone: Zone = None,
    gyro_time: Times | None = None,
    **settings: Any,
) -> ShownTable:
    """f1 to f35 for each clock hour in `timezone` that has samples.

    `start` is the Unix time at `time` = 0, and the table's `start` is each hour's Unix time.
    A gyroscope with its own `gyro_time` is paired by time, and its features come from the time
    that it covers. Without one they are NaN.
    """
    chosen = chosen_settings(hourly_features, **settings)
    axis = SharedAxis(start, timezone)
    time, total = times_and_values(time, total, "total", axis)
    gyro_seconds = None if gyro_time is None else axis.seconds("gyro_time", gyro_time)
    start, timezone = start_and_zone(axis, timezone)
    time = arrays.increasing("time", time, 2)
    recorded = {"total": Stream(time, arrays.vectors("total", total, len(time)))}
    if gyro is not None:
        gyro_time = (
            time if gyro_seconds is None else arrays.increasing("gyro_time", gyro_seconds, 2)
        )
        recorded["gyro"] = Stream(gyro_time, arrays.vectors("gyro", gyro, len(gyro_time)))
    streams = Streams(recorded, chosen, Quality())
    check_total(recorded["total"].values, check_time(time))
    if gyro is not None and gyro_time is not time:
        check_time(recorded["gyro"].time, name="gyro_time")
    table = features_of(streams, start, timezone)
    for flag in streams.quality.flags:
        warn(flag)
    return ShownTable(table)


def _motion(streams: Streams) -> tuple[Stream, Floats, Floats | None]:
    """`total`, the up direction, and the gyroscope, which is NaN where it is absent."""
    total = streams.total()
    if not (paired := streams.paired(total, "gyro")):
        return *streams.up_at(total), None
    turning, rates = paired
    if streams.spans(turning.time, total):
        return turning, streams.up_by_tilt(turning, rates), rates
    total, up = streams.up_at(total, best=GravitySource.TILT_FILTER)
    gyro = np.full_like(up, np.nan)
    gyro[covered_by(total.time, turning.time)] = rates
    return total, up, gyro


def features_of(streams: Streams, start: float, timezone: str) -> Table:
    settings = streams.settings
    total, up, gyro = _motion(streams)
    steps = timing(total.time, settings)
    hours = clock_hours(total.time, start, zone(timezone))
    rows = kernels.hourly_features(
        *total,
        up,
        gyro,
        hours[:, :2] - start,
        settings,
        dt=steps.dt,
        longest_step=steps.longest_step,
        uneven=needs_even_steps(total.time, steps, settings),
    )
    rows[:, 1] = hours[:, 2] / 24
    return dict(zip(COLUMNS, np.vstack([hours[:, 0], rows.T]), strict=True))

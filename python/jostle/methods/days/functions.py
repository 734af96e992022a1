"""Non-wear, sleep periods and days, on arrays."""

from __future__ import annotations

from typing import Any, overload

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
from jostle.base.showing import ShownTable
from jostle.base.types import Table
from jostle.base.zones import zone
from jostle.engine.times import SharedAxis
from jostle.errors import warn
from jostle.methods.days.daily_sums import days_of, minutes_of
from jostle.methods.days.local_days import Calendar
from jostle.methods.days.sleep import sleep_of
from jostle.methods.days.wear import wear_of
from jostle.settings import CALIBRATION, EVEN_STEPS, GAPS
from jostle.signal.streams import Streams
from jostle.signal.total import given_total

UNIX_TIME = 5e8  # s; no recording lasts that long
NON_WEAR = "non_wear_window non_wear_step non_wear_sd non_wear_range non_wear_axes"
SLEEP = """
    sleep_epoch sleep_smoothing sleep_percentile sleep_factor sleep_limits sleep_block sleep_join
    sleep_non_wear
"""
STEPS = "step_span step_amplitude step_regularity step_bout step_pause"


def _calendar(streams: Streams, start: float, timezone: str) -> Calendar:
    if min(start, streams.total().time[0]) > UNIX_TIME:
        warn("time and start both look like Unix times, and are added; if so, give start=0")
    return Calendar(start, zone(timezone))


def _with_warnings(table: Table, streams: Streams) -> ShownTable:
    for flag in streams.quality.flags:
        warn(flag)
    return ShownTable(table)


def non_wear_of(streams: Streams) -> Table:
    return dict(zip(("start", "end"), streams.once(wear_of).unworn.T.copy(), strict=True))


@overload
def non_wear(time: TimedValues, **settings: Any) -> ShownTable: ...
@overload
def non_wear(time: Times, total: ArrayLike, **settings: Any) -> ShownTable: ...
@public
@obeys(GAPS, NON_WEAR)
def non_wear(
    time: Times | TimedValues, total: ArrayLike | None = None, **settings: Any
) -> ShownTable:
    """The `start` and `end` of each period in which the device lay still for an hour or more.

    A gap is neither worn nor unworn, so it cuts a period in two.
    """
    chosen = chosen_settings(non_wear, **settings)
    time, total = times_and_values(time, total, "total")
    return ShownTable(non_wear_of(given_total(time, total, chosen)))


@overload
def sleep_periods(
    time: TimedValues, *, start: Start = ..., timezone: Zone = ..., **settings: Any
) -> ShownTable: ...
@overload
def sleep_periods(
    time: Times, total: ArrayLike, *, start: Start = ..., timezone: Zone = ..., **settings: Any
) -> ShownTable: ...
@public
@obeys(GAPS, CALIBRATION, NON_WEAR, SLEEP, "valid_hours")
def sleep_periods(
    time: Times | TimedValues,
    total: ArrayLike | None = None,
    *,
    start: Start = None,
    timezone: Zone = None,
    **settings: Any,
) -> ShownTable:
    """The longest window of rest at the wrist, in each local noon to noon with 16 worn hours.

    `start` is the Unix time at `time` = 0. `night` is the date of the first noon, `onset` and
    `wake` are on the axis of `time`, and `threshold` is in degrees. A period is `whole` unless a
    gap or long non-wear may hide some of it. It is no diagnosis or staging.
    """
    chosen = chosen_settings(sleep_periods, **settings)
    axis = SharedAxis(start, timezone)
    time, total = times_and_values(time, total, "total", axis)
    streams = given_total(time, total, chosen)
    calendar = _calendar(streams, *start_and_zone(axis, timezone))
    return _with_warnings(sleep_of(streams, calendar), streams)


@overload
def days(
    time: TimedValues, *, start: Start = ..., timezone: Zone = ..., **settings: Any
) -> ShownTable: ...
@overload
def days(
    time: Times, total: ArrayLike, *, start: Start = ..., timezone: Zone = ..., **settings: Any
) -> ShownTable: ...
@public
@obeys(EVEN_STEPS, CALIBRATION, NON_WEAR, STEPS, "valid_hours intensity_limits")
def days(
    time: Times | TimedValues,
    total: ArrayLike | None = None,
    *,
    start: Start = None,
    timezone: Zone = None,
    **settings: Any,
) -> ShownTable:
    """A row for each calendar day in `timezone` that has samples.

    `start` is the Unix time at `time` = 0. `recorded` and `worn` are seconds, `enmo` is the mean
    over worn time in g, and the intensities are worn minutes. `steps` and `counts` are NaN if the
    rate is too low for them. A day is `valid` with 16 worn hours. Nothing is imputed.
    """
    chosen = chosen_settings(days, **settings)
    axis = SharedAxis(start, timezone)
    time, total = times_and_values(time, total, "total", axis)
    streams = given_total(time, total, chosen)
    calendar = _calendar(streams, *start_and_zone(axis, timezone))
    return _with_warnings(days_of(streams, calendar, minutes_of(streams, calendar)), streams)

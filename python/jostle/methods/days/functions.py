"""A wearer's non-wear, sleep periods and days, as functions on arrays."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, overload

from numpy.typing import ArrayLike

from jostle import _core
from jostle.arguments.public import public
from jostle.arguments.settings import chosen_settings, obeys
from jostle.arguments.streams import Start, TimedValues, Times, Zone, checked_stream, start_and_zone
from jostle.base.showing import ShownTable
from jostle.base.zones import zone
from jostle.batch.step import streams_of
from jostle.engine import uses_twins
from jostle.engine.times import SharedAxis
from jostle.errors import warn
from jostle.methods.days.daily_sums import amounts_of
from jostle.methods.days.local_days import Calendar
from jostle.methods.days.reduced import AMOUNTS
from jostle.methods.days.wearer import Wearer
from jostle.settings import CALIBRATION, EVEN_STEPS, GAPS, Settings
from jostle.signal.streams import add_notes, signals_of
from jostle.signal.wrong_units import check_time, check_total
from jostle.storage.layout import PackedRows
from jostle.trip import Stream, Trip

UNIX_TIME = 5e8  # s; no recording is that long, so a larger time must be a Unix time
NON_WEAR = "non_wear_window non_wear_step non_wear_sd non_wear_range non_wear_axes"
SLEEP = """
    sleep_epoch sleep_smoothing sleep_percentile sleep_factor sleep_limits sleep_block sleep_join
    sleep_non_wear
"""
STEPS = "step_span step_amplitude step_regularity step_bout step_pause"


def _table(name: str, total: Stream, settings: Settings, start: float, timezone: str) -> ShownTable:
    """Return one of a wearer's tables, without the work of the others. Flags become warnings."""
    check_total(total.values, check_time(total.time, slow=True))
    if min(start, total.time[0]) > UNIX_TIME:
        warn("time and start both look like Unix times, and are added; if so, give start=0")
    trip, minutes, sleep = Trip(start=start), name == "days", name == "sleep"
    signals = signals_of({"total": total}, settings, trip)
    streams = streams_of(signals, settings, trip)
    rows: Sequence[PackedRows]
    if uses_twins():
        from jostle.methods.days.twin_step import reduced_rows

        rows = reduced_rows(streams, start, minutes, sleep)
    else:
        method = _core.days_method(settings, minutes, sleep)
        ((rows, notes, error),) = _core.run_methods([method], signals)
        if error:
            raise error
        add_notes(notes, streams.quality, streams.derived)
    amounts = amounts_of(streams, but=() if uses_twins() else AMOUNTS) if minutes else {}
    wearer = Wearer(
        Calendar(start, zone(timezone)), settings, amounts, minutes=minutes, sleep=sleep
    )
    table = wearer.add(rows, ended=True)[name]
    for flag in streams.quality.flags:
        warn(flag)
    return ShownTable(table)


@overload
def non_wear(time: TimedValues, **settings: Any) -> ShownTable: ...
@overload
def non_wear(time: Times, total: ArrayLike, **settings: Any) -> ShownTable: ...
@public
@obeys(GAPS, NON_WEAR)
def non_wear(
    time: Times | TimedValues, total: ArrayLike | None = None, **settings: Any
) -> ShownTable:
    """Find the periods in which the device lay still for an hour or more.

    A gap is neither worn nor unworn, so it cuts a period in two.

    Parameters
    ----------
    time : array_like, Stream or DataFrame
        The times of the samples in seconds, or as timedeltas or dates. A stream or a DataFrame
        gives `total` too.
    total : array_like, optional
        The acceleration with gravity in m/s², of shape (n, 3).
    **settings
        Further settings, as keywords or as ``settings=Settings(...)``. The function obeys
        ``non_wear_window`` (3600 s), ``non_wear_step`` (900 s), ``non_wear_sd`` (0.013 g),
        ``non_wear_range`` (0.15 g) and ``non_wear_axes`` (2). For the time axis it obeys ``gap``
        and ``gap_steps``. `Settings` describes them all.

    Returns
    -------
    Table
        A row for each period, with its ``start`` and ``end`` in seconds.

    References
    ----------
    .. [1] van Hees et al. 2013.
    .. [2] docs/wearables.md, "Non-wear", gives the method.

    Examples
    --------
    A synthetic device lies still for the second and third of four hours.

    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(4 * 3600)
    >>> total = np.random.default_rng(0).normal([0, 0, 9.8], 1, (len(time), 3))
    >>> total[3600:10800] = [0, 0, 9.8]
    >>> periods = jostle.non_wear(time, total)
    >>> periods["start"], periods["end"]
    (array([3600.]), array([10800.]))
    """
    chosen = chosen_settings(non_wear, **settings)
    return _table("non_wear", checked_stream(time, total, "total", least=2), chosen, 0, "UTC")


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
    """Find each night's sleep period from the angle of the arm.

    The period is the longest window of rest from one local noon to the next. The device must be
    worn at the wrist. The period is not the time asleep, and it is no diagnosis or staging.

    Parameters
    ----------
    time : array_like, Stream or DataFrame
        The times of the samples in seconds, or as timedeltas or dates. A stream or a DataFrame
        gives `total` too.
    total : array_like, optional
        The acceleration with gravity in m/s², of shape (n, 3).
    start : float, str or datetime, optional
        The moment at which `time` is 0, as a Unix time in seconds or as a date with a time. It is
        needed unless the times are dates.
    timezone : str or tzinfo, optional
        The local time zone, such as "Europe/Paris". It is needed unless the dates or `start` have
        one.
    **settings
        Further settings, as keywords or as ``settings=Settings(...)``. The function obeys
        ``valid_hours`` (16 worn hours in a night), ``sleep_epoch`` (5 s),
        ``sleep_smoothing`` (300 s), ``sleep_percentile`` (10), ``sleep_factor`` (15),
        ``sleep_limits`` (0.13° and 0.5°), ``sleep_block`` (1800 s), ``sleep_join`` (3600 s) and
        ``sleep_non_wear`` (10800 s). For non-wear it obeys ``non_wear_window`` (3600 s),
        ``non_wear_step`` (900 s), ``non_wear_sd`` (0.013 g), ``non_wear_range`` (0.15 g) and
        ``non_wear_axes`` (2). With ``calibrate`` it calibrates first, and obeys ``still_window``
        and ``still_sd``. For the time axis it obeys ``gap`` and ``gap_steps``. `Settings` describes
        them all.

    Returns
    -------
    Table
        A row for each night that has a period and enough worn hours. ``night`` is the date of the
        first noon as ISO text. ``onset`` and ``wake`` are in seconds on the axis of `time`.
        ``threshold`` is the change of angle in degrees below which the arm rests. ``whole`` is true
        unless a gap or long non-wear may hide some of the period.

    Raises
    ------
    InputError
        If the date or the time zone is unknown.

    References
    ----------
    .. [1] van Hees et al. 2018, doi:10.1038/s41598-018-31266-z.
    .. [2] docs/wearables.md, "Sleep", gives the method.

    Examples
    --------
    A synthetic wearer sleeps from 11 to 19 hours after noon.

    >>> import numpy as np
    >>> import jostle
    >>> from jostle.demo.wearer import Bout, synthetic_wrist
    >>> total = 9.80665 * synthetic_wrist([Bout("asleep", 11 * 3600, 19 * 3600)], 86400, rate=1)
    >>> nights = jostle.sleep_periods(
    ...     np.arange(86400), total, start="2024-06-03 12:00", timezone="Europe/Paris"
    ... )
    >>> (nights["onset"] / 3600).round(1), (nights["wake"] / 3600).round(1)
    (array([11.]), array([19.]))
    """
    chosen = chosen_settings(sleep_periods, **settings)
    axis = SharedAxis(start, timezone)
    stream = checked_stream(time, total, "total", least=2, axis=axis)
    return _table("sleep", stream, chosen, *start_and_zone(axis, timezone))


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
    """Sum up the wear time, intensity, steps and counts of each local calendar day.

    Nothing is imputed for gaps or non-wear.

    Parameters
    ----------
    time : array_like, Stream or DataFrame
        The times of the samples in seconds, or as timedeltas or dates. A stream or a DataFrame
        gives `total` too.
    total : array_like, optional
        The acceleration with gravity in m/s², of shape (n, 3).
    start : float, str or datetime, optional
        The moment at which `time` is 0, as a Unix time in seconds or as a date with a time. It is
        needed unless the times are dates.
    timezone : str or tzinfo, optional
        The local time zone, such as "Europe/Paris". It is needed unless the dates or `start` have
        one.
    **settings
        Further settings, as keywords or as ``settings=Settings(...)``. The function obeys
        ``valid_hours`` (16 worn hours in a day) and ``intensity_limits`` (0.04, 0.1 and 0.4 g). For
        non-wear it obeys ``non_wear_window`` (3600 s), ``non_wear_step`` (900 s),
        ``non_wear_sd`` (0.013 g), ``non_wear_range`` (0.15 g) and ``non_wear_axes`` (2). As `steps`
        does, it obeys ``step_span``, ``step_amplitude``, ``step_regularity``, ``step_bout`` and
        ``step_pause``. With ``calibrate`` it calibrates first, and obeys ``still_window`` and
        ``still_sd``. For the time axis it obeys ``gap``, ``gap_steps``, ``timestep``,
        ``rate_window`` and ``rate_tolerance``. `Settings` describes them all.

    Returns
    -------
    Table
        A row for each day that has samples. ``date`` is ISO text. ``recorded`` and ``worn`` are in
        seconds. ``enmo`` is the mean excess over 1 g during worn time, in g. ``inactive``,
        ``light``, ``moderate`` and ``vigorous`` are worn minutes. ``steps`` and ``counts`` cover
        all recorded time, and are NaN if the rate is too low for them. ``valid`` is true if the day
        has enough worn hours.

    Raises
    ------
    InputError
        If the date or the time zone is unknown.

    Warns
    -----
    InputWarning
        If the samples had to be resampled for the counts, as in `activity_counts`.

    References
    ----------
    .. [1] GGIR, for ENMO and the limits of intensity at an adult's wrist.
    .. [2] docs/wearables.md, "Days", defines the columns.

    Examples
    --------
    A synthetic walk of ten minutes starts four minutes before midnight.

    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(18000) / 30
    >>> total = np.outer(9.8 + 5 * np.sin(2 * np.pi * 2 * time), [0, 0, 1])
    >>> table = jostle.days(time, total, start="2024-06-03 23:56", timezone="Europe/Paris")
    >>> table["date"].tolist(), table["moderate"], table["steps"].round(-1)
    (['2024-06-03', '2024-06-04'], array([4., 6.]), array([480., 720.]))
    """
    chosen = chosen_settings(days, **settings)
    axis = SharedAxis(start, timezone)
    stream = checked_stream(time, total, "total", least=2, axis=axis)
    return _table("days", stream, chosen, *start_and_zone(axis, timezone))

"""The 35 motion features of each clock hour, as a function on arrays."""

from __future__ import annotations

from typing import Any, overload

from numpy.typing import ArrayLike

from jostle.arguments.public import public
from jostle.arguments.settings import chosen_settings, obeys
from jostle.arguments.streams import Start, TimedValues, Times, Zone, checked_stream, start_and_zone
from jostle.base.showing import ShownTable
from jostle.batch.step import tables_of_arrays
from jostle.engine import arrays
from jostle.engine.times import SharedAxis
from jostle.settings import EVEN_STEPS, TILT
from jostle.signal.wrong_units import check_time, check_total
from jostle.trip import Stream, Trip

# Each feature has its meaning and its unit. A is the acceleration and G the rotation rate.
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
    """Compute 35 motion features for each local clock hour that has samples.

    The features f2 to f28 describe only the samples in which the device moves, and are NaN in an
    hour without any.

    Parameters
    ----------
    time : array_like, Stream or DataFrame
        The times of the samples in seconds, or as timedeltas or dates. A stream or a DataFrame
        gives `total` too.
    total : array_like, optional
        The acceleration with gravity in m/s², of shape (n, 3).
    gyro : array_like, optional
        The rotation rate in rad/s, of shape (n, 3). Without it, the features of rotation are NaN.
    start : float, str or datetime, optional
        The moment at which `time` is 0, as a Unix time in seconds or as a date with a time. It is
        needed unless the times are dates.
    timezone : str or tzinfo, optional
        The local time zone, such as "Europe/Paris". It is needed unless the dates or `start` have
        one.
    gyro_time : array_like, optional
        The times of `gyro`, if they differ from `time`. The two are then paired by time, and the
        features of rotation come from the time that the gyroscope covers.
    **settings
        Further settings, as keywords or as ``settings=Settings(...)``. The function obeys
        ``moving_window`` (1 s), ``moving_threshold`` (0.35 m/s²), ``moving_hold`` (2 s) and
        ``peak_resolution`` (0.1 Hz). To find the up direction it obeys ``gyro_noise``,
        ``gyro_scale_error``, ``gyro_bias``, ``gyro_bias_drift`` and ``velocity_noise``, or without
        a gyroscope ``gravity_cutoff`` (0.3 Hz). For the time axis it obeys ``gap``, ``gap_steps``,
        ``timestep``, ``rate_window`` and ``rate_tolerance``. `Settings` describes them all.

    Returns
    -------
    Table
        A row for each hour. ``start`` is its Unix time, and ``recorded`` is in seconds. ``f1`` is
        the hour over 24. ``f2`` to ``f24`` are statistics of the acceleration and the rotation
        rate, in SI units. ``f25`` is the time moving in seconds, and ``f29`` is its share of the
        recorded time. ``f26`` to ``f28`` are the strongest frequencies in Hz. ``f30`` to ``f33``
        describe the inactive periods, from their seconds. ``f34`` and ``f35`` are always NaN.

    Raises
    ------
    InputError
        If the date or the time zone is unknown.

    Warns
    -----
    InputWarning
        If the gyroscope covers less time than `total`.

    References
    ----------
    .. [1] D. Kelly, dnlkelly1/HealthPredict.
    .. [2] docs/methods.md, "Hourly features", defines each feature, with its unit.

    Examples
    --------
    A synthetic walk at 2 Hz starts a minute before nine o'clock.

    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(6000) / 50
    >>> total = np.outer(9.8 + 3 * np.sin(2 * np.pi * 2 * time), [0, 0, 1])
    >>> hours = jostle.hourly_features(time, total, start="2024-06-03 08:59", timezone="UTC")
    >>> (hours["f1"] * 24).round(), hours["f26"].round(1)
    (array([8., 9.]), array([2., 2.]))
    """
    chosen = chosen_settings(hourly_features, **settings)
    axis = SharedAxis(start, timezone)
    stream = checked_stream(time, total, "total", least=2, axis=axis)
    gyro_seconds = stream.time if gyro_time is None else axis.seconds("gyro_time", gyro_time)
    start, timezone = start_and_zone(axis, timezone)
    check_total(stream.values, check_time(stream.time))
    recorded = {"total": stream}
    if gyro is not None:
        if gyro_time is not None:
            gyro_seconds = arrays.increasing("gyro_time", gyro_seconds, 2)
            check_time(gyro_seconds, name="gyro_time")
        recorded["gyro"] = Stream(gyro_seconds, arrays.vectors("gyro", gyro, len(gyro_seconds)))
    trip = Trip(start=start, timezone=timezone)
    return ShownTable(tables_of_arrays("features", recorded, trip, chosen)["features"])

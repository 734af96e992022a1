"""The roughness along a route, as a function on arrays."""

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
from jostle.engine.times import SharedAxis
from jostle.errors import warn
from jostle.methods.route import globe
from jostle.settings import GAPS, Settings
from jostle.signal.fixes import clean_fixes
from jostle.signal.spans import true_runs
from jostle.signal.timing import mean_timing
from jostle.signal.wrong_units import check_time
from jostle.trip import Stream

SLACK = 1e-6  # stretches; without it, rounding could drop the last stretch before a stop
PLACES = ("start_", "", "end_", "peak_")  # prefixes of the columns of latitude and longitude


@overload
def route(
    time: TimedValues,
    *,
    fix_time: Times | None,
    latitude: ArrayLike | None,
    longitude: ArrayLike | None,
    accuracy: ArrayLike | None = ...,
    stretch: float = ...,
    **settings: Any,
) -> ShownTable: ...
@overload
def route(
    time: Times,
    vertical: ArrayLike,
    fix_time: Times | None,
    latitude: ArrayLike | None,
    longitude: ArrayLike | None,
    *,
    accuracy: ArrayLike | None = ...,
    stretch: float = ...,
    **settings: Any,
) -> ShownTable: ...
@public
@obeys(GAPS, "stretch fix_accuracy fix_interval speed_limits")
def route(
    time: Times | TimedValues,
    vertical: ArrayLike | None = None,
    fix_time: Times | None = None,
    latitude: ArrayLike | None = None,
    longitude: ArrayLike | None = None,
    *,
    accuracy: ArrayLike | None = None,
    stretch: float = default(Settings.stretch),
    **settings: Any,
) -> ShownTable:
    """Measure the roughness of each stretch of a route.

    Unusable fixes are dropped. No stretch spans a stop, a tunnel, a jump of the location, or a gap
    in `vertical`. Shaking depends on the speed, the vehicle and the mount, so compare only
    stretches at similar speeds.

    Parameters
    ----------
    time : array_like, Stream or DataFrame
        The times of the samples in seconds, or as timedeltas or dates. A stream or a DataFrame
        gives `vertical` too.
    vertical : array_like, optional
        The vertical acceleration in m/s², of shape (n,), with or without gravity.
    fix_time : array_like, optional
        The times of the location fixes, on the same axis as `time`. They must be given.
    latitude, longitude : array_like, optional
        The place of each fix in degrees. Both must be given.
    accuracy : array_like, optional
        The horizontal accuracy of each fix in metres. Without it, no fix is dropped as inaccurate.
    stretch : float, default 50.0
        The length of a stretch in metres.
    **settings
        Further settings, as keywords or as ``settings=Settings(...)``. The function obeys
        ``fix_accuracy`` (30 m), ``fix_interval`` (10 s) and ``speed_limits`` (from 1 to 110 m/s).
        For the time axis it obeys ``gap`` and ``gap_steps``. `Settings` describes them all.

    Returns
    -------
    Table
        A row for each stretch. ``start`` and ``end`` are in seconds, ``distance`` is the metres
        travelled before it, and ``speed`` is in m/s. ``rms`` and ``peak`` describe the vertical
        acceleration about its mean, in m/s². ``latitude`` and ``longitude`` give its middle in
        degrees. With the prefixes ``start_``, ``end_`` and ``peak_`` they give its ends and its
        worst jolt.

    Warns
    -----
    InputWarning
        If no fix lies within `time`, or a latitude is beyond 90 degrees.

    References
    ----------
    .. [1] docs/journeys.md, "Roughness along a route", gives the method.

    Examples
    --------
    A synthetic ride goes north at 10 m/s, and the road is rougher after 50 m.

    >>> import numpy as np
    >>> import jostle
    >>> time, fix_time = np.arange(1200) / 100, np.arange(12)
    >>> vertical = np.sin(20 * time) * np.where(time < 5, 1, 3)
    >>> stretches = jostle.route(time, vertical, fix_time, 45 + 9e-5 * fix_time, np.zeros(12))
    >>> stretches["speed"].round(), stretches["rms"].round(1)
    (array([10., 10.]), array([0.7, 2.1]))
    """
    chosen = chosen_settings(route, stretch=stretch, **settings)
    axis = SharedAxis(None, None)
    time, vertical = times_and_values(time, vertical, "vertical", axis)
    time = arrays.increasing("time", time, 2)
    vertical = arrays.finite("vertical", arrays.shaped("vertical", vertical, None, len(time)))
    check_time(time)
    fix_time = arrays.shaped("fix_time", axis.seconds("fix_time", fix_time), None)
    accuracy = np.full(len(fix_time), np.nan) if accuracy is None else accuracy
    given = {"latitude": latitude, "longitude": longitude, "accuracy": accuracy}
    columns = [arrays.shaped(name, given[name], None, len(fix_time)) for name in given]
    if len(fix_time) > 1 and not ((time[0] <= fix_time) & (fix_time <= time[-1])).any():
        warn("no fix_time lies within time; both must be seconds from the same moment")
    if (np.abs(columns[0]) > 90).any():
        warn("fixes with a latitude beyond 90 degrees are dropped; latitude comes before longitude")
    location = Stream(fix_time, np.column_stack(columns))
    return ShownTable(route_of(time, vertical, location, chosen))


def _usable_fixes(location: Stream, settings: Settings) -> Stream:
    """Drop the inaccurate and the invalid fixes. iOS gives an invalid fix a negative accuracy."""
    accuracy = location.values[:, 2]
    kept = ~((accuracy < 0) | (accuracy > settings.fix_accuracy))  # NaN is unknown, and is kept.
    return clean_fixes(Stream(location.time[kept], location.values[kept]))


def _cut_stretches(time: Floats, metres: Floats, settings: Settings) -> tuple[Floats, Floats]:
    """Return the distance at each stretch's start, and the times of its start, middle and end.

    `time` holds the times of the fixes, and `metres` the distance from each fix to the next.
    """
    seconds = np.diff(time)
    slowest, fastest = settings.speed_limits
    travel = (slowest * seconds <= metres) & (metres <= fastest * seconds) & (metres > 0)
    travel &= seconds <= settings.fix_interval
    travelled = np.append(0, np.cumsum(metres * travel))
    distances, times = [np.empty(0)], [np.empty((0, 3))]
    for first, last in true_runs(travel):
        count = int((travelled[last] - travelled[first]) / settings.stretch + SLACK)
        starts = travelled[first] + settings.stretch * np.arange(count)
        marks = starts[:, None] + settings.stretch * np.array([0, 0.5, 1])
        distances.append(starts)
        times.append(np.interp(marks, travelled[first : last + 1], time[first : last + 1]))
    return np.concatenate(distances), np.concatenate(times)


def route_of(time: Floats, vertical: Floats, location: Stream, settings: Settings) -> Table:
    """Return the table of `route`. The `location` has a latitude, a longitude and an accuracy."""
    fix_time, fixes = _usable_fixes(location, settings)
    places = globe.unit_vectors(fixes[:, 0], fixes[:, 1])
    distance, times = _cut_stretches(fix_time, globe.distances(places), settings)
    spans = np.ascontiguousarray(times[:, ::2])
    longest_step = mean_timing(time, settings).longest_step
    roughness = kernels.roughness_in(time, vertical, spans, longest_step)
    kept = ~np.isnan(roughness[:, 0])  # A stretch with a gap has no roughness.
    start, end = spans[kept].T
    rms, peak, peak_time = roughness[kept].T
    moments = np.column_stack([times[kept], peak_time])  # in the order of PLACES
    # Without a stretch there may be no fix either, and then np.interp would fail.
    xyz = [np.interp(moments, fix_time, axis) if kept.any() else moments for axis in places.T]
    latitudes, longitudes = globe.to_degrees(np.stack(xyz, axis=-1))
    table = {"start": start, "end": end, "distance": distance[kept]}
    table |= {"latitude": latitudes[:, 1], "longitude": longitudes[:, 1]}
    table |= {"speed": settings.stretch / (end - start), "rms": rms, "peak": peak}
    for prefix, latitude, longitude in zip(PLACES, latitudes.T, longitudes.T, strict=True):
        table |= {f"{prefix}latitude": latitude, f"{prefix}longitude": longitude}
    return {name: column.copy() for name, column in table.items()}

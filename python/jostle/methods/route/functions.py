"""Roughness along a route, on arrays."""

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
from jostle.settings import TIMING, Settings
from jostle.signal.fixes import clean_fixes
from jostle.signal.slips import check_time
from jostle.signal.spans import runs
from jostle.signal.timing import timing
from jostle.trip import Stream

SLACK = 1e-6  # of a stretch, so that rounding does not cost a run its last one
PLACES = ("start_", "", "end_", "peak_")  # the starts of the names of latitudes and longitudes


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
@obeys(TIMING, "stretch fix_accuracy fix_interval speed_limits")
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
    """A row for each `stretch` metres travelled, with the vertical acceleration about its mean.

    The fixes are in degrees, on the same time axis, and their `accuracy` in metres. Unusable ones
    are dropped, and no stretch spans a stop, a tunnel, a jump, or a gap in `vertical`.

    Columns: `start` and `end` (s); `distance` (m) at the start; `latitude` and `longitude` of the
    middle; `speed` (m/s); `rms` and `peak` (m/s²). The places of the start, the end and the peak
    are `start_latitude` and so on.

    >>> time, fixes = np.arange(1200) / 100, np.arange(12)
    >>> route(time, np.sin(20 * time), fixes, 45 + fixes * 9e-5, 0 * fixes)["rms"].round(1)
    array([0.7, 0.7])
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
    columns = [arrays.shaped(name, each, None, len(fix_time)) for name, each in given.items()]
    if len(fix_time) > 1 and not ((time[0] <= fix_time) & (fix_time <= time[-1])).any():
        warn("no fix_time lies within time; both must be seconds from the same moment")
    if (np.abs(columns[0]) > 90).any():
        warn("fixes with a latitude beyond 90 degrees are dropped; latitude comes before longitude")
    location = Stream(fix_time, np.column_stack(columns))
    return ShownTable(route_of(time, vertical, location, chosen))


def _accurate(location: Stream, settings: Settings) -> Stream:
    """iOS marks a fix as invalid by a negative accuracy."""
    kept = ~((location.values[:, 2] < 0) | (location.values[:, 2] > settings.fix_accuracy))
    return clean_fixes(Stream(location.time[kept], location.values[kept]))


def _marks(time: Floats, metres: Floats, settings: Settings) -> tuple[Floats, Floats]:
    """Of each stretch: the distance at its start, and the times of its start, middle and end."""
    seconds, (slowest, fastest) = np.diff(time), settings.speed_limits
    travel = (slowest * seconds <= metres) & (metres <= fastest * seconds) & (metres > 0)
    travel &= seconds <= settings.fix_interval
    so_far = np.append(0, np.cumsum(metres * travel))
    distances, times = [np.empty(0)], [np.empty((0, 3))]
    for first, last in runs(travel, np.arange(len(time), dtype=np.float64)).astype(np.intp):
        count = int((so_far[last] - so_far[first]) / settings.stretch + SLACK)
        distances.append(starts := so_far[first] + settings.stretch * np.arange(count))
        marks = starts[:, None] + settings.stretch * np.array([0, 0.5, 1])
        times.append(np.interp(marks, so_far[first : last + 1], time[first : last + 1]))
    return np.concatenate(distances), np.concatenate(times)


def route_of(time: Floats, vertical: Floats, location: Stream, settings: Settings) -> Table:
    fix_time, fixes = _accurate(location, settings)
    places = globe.unit_vectors(fixes[:, 0], fixes[:, 1])
    distance, marks = _marks(fix_time, globe.distances(places), settings)
    spans = np.ascontiguousarray(marks[:, ::2])
    found = kernels.roughness_in(time, vertical, spans, timing(time, settings).longest_step)
    kept = ~np.isnan(found[:, 0])
    (start, end), (rms, peak, peak_time) = spans[kept].T, found[kept].T
    moments = np.column_stack([marks[kept], peak_time])
    between = [np.interp(moments, fix_time, axis) if kept.any() else moments for axis in places.T]
    latitudes, longitudes = globe.to_degrees(np.stack(between, axis=-1))
    table = {"start": start, "end": end, "distance": distance[kept]}
    table |= {"latitude": latitudes[:, 1], "longitude": longitudes[:, 1]}
    table |= {"speed": settings.stretch / (end - start), "rms": rms, "peak": peak}
    for at, latitude, longitude in zip(PLACES, latitudes.T, longitudes.T, strict=True):
        table |= {f"{at}latitude": latitude, f"{at}longitude": longitude}
    return {name: column.copy() for name, column in table.items()}

"""Takes times and values in any of the usual forms: two arrays, a stream or a DataFrame."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, datetime, timedelta, tzinfo
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from jostle.base.rules import checked, finite
from jostle.base.zones import zone_name
from jostle.engine.arrays import axes, increasing, present, vectors
from jostle.engine.times import SharedAxis
from jostle.errors import InputError
from jostle.trip import Stream, Trip


class PandasObject(Protocol):
    """A DataFrame or a Series. This type needs no import of pandas, which is optional."""

    @property
    def iloc(self) -> Any: ...


Times: TypeAlias = ArrayLike | Sequence[date] | Sequence[timedelta]
# A stream that a trip lacks is None. The type allows that, and the function then says what to do.
TimedValues: TypeAlias = Stream | PandasObject | None
Start: TypeAlias = float | str | datetime | np.datetime64 | None
Zone: TypeAlias = str | tzinfo | None


def _split(timed: Any, name: str) -> tuple[Any, Any]:
    """Return the times and the values of a stream, a DataFrame or a Series."""
    if isinstance(timed, tuple) and getattr(timed, "_fields", ()) == Stream._fields:
        return timed[0], timed[1]
    if isinstance(timed, Trip):
        raise InputError("this function takes one stream of a trip, such as trip.linear")
    if hasattr(timed, "columns") and hasattr(timed, "iloc"):
        time_columns = [
            column
            for column, dtype in dict(timed.dtypes).items()
            if getattr(dtype, "kind", "") in ("M", "m") or str(column).lower() in ("time", "t")
        ]
        if time_columns:
            return timed[time_columns[0]], timed.drop(columns=time_columns)
    index: Any = getattr(timed, "index", None)
    if hasattr(index, "dtype") and index.dtype.kind in "Mmf":
        return index, timed
    return timed, present(name, None)


def times_and_values(
    time: Times | TimedValues, values: ArrayLike | None, name: str, axis: SharedAxis | None = None
) -> tuple[ArrayLike, ArrayLike]:
    """Return the times in seconds, and the values, which the caller knows as `name`.

    Without `values`, `time` holds both. Give an `axis` if other times must count from the same
    moment, or if the date is needed.
    """
    if values is None:
        time, values = _split(time, name)
    return (axis or SharedAxis(None, None)).seconds("time", present("time", time)), values


def checked_stream(
    time: Times | TimedValues,
    values: ArrayLike | None,
    name: str,
    *,
    least: int = 1,
    one_axis: bool = False,
    axis: SharedAxis | None = None,
) -> Stream:
    """Return at least `least` increasing times in seconds, and a finite vector for each.

    With `one_axis`, values of shape (n,) are accepted too, as vectors along z.
    """
    time, values = times_and_values(time, values, name, axis)
    time = increasing("time", time, least)
    return Stream(time, (axes if one_axis else vectors)(name, values, len(time)))


def start_and_zone(axis: SharedAxis, timezone: Zone) -> tuple[float, str]:
    """Return the Unix time at time 0 and the zone's name, either as given or from the dates."""
    if axis.start is None:
        raise InputError("the times have no date: give start=, the Unix time at time 0")
    if not (timezone or axis.timezone):
        raise InputError("local hours need a zone: give timezone=, such as 'Europe/Paris'")
    zone = checked("timezone", zone_name, timezone or axis.timezone)
    return checked("start", finite, axis.start), zone

"""Converts times to seconds from datetime64, timedeltas, datetimes, or a pandas index or column."""

from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jostle.base.types import Floats
from jostle.base.zones import name_at, zone, zone_name
from jostle.errors import InputError

SECOND = np.timedelta64(1, "s")
EPOCH = np.datetime64(0, "s")
SMALLEST_JUMP = 60  # s; a clock that jumps less at a change of daylight saving has ignored it


class TimesInSeconds(NamedTuple):
    """Converted times. For dates, the `seconds` count from the Unix time `start`."""

    seconds: Floats
    start: float | None = None
    timezone: str | None = None  # It is None unless the dates name a zone.


def from_wall_clock(wall: Floats, timezone: str) -> Floats:
    """Convert readings of a zone's clock, in seconds from 1970, to Unix times.

    When the clocks go back, an hour is repeated. Its readings belong to the second pass if they
    follow a jump backwards.
    """
    known = np.isfinite(wall)
    readings = wall[known]
    quarters, places = np.unique(readings // 900 * 900, return_inverse=True)
    clocks = [datetime(1970, 1, 1, tzinfo=zone(timezone)) + timedelta(seconds=q) for q in quarters]

    def utc_offsets(fold: int) -> Floats:
        offsets = [clock.replace(fold=fold).utcoffset() or timedelta() for clock in clocks]
        return np.array([offset.total_seconds() for offset in offsets])[places]

    first, second = utc_offsets(0), utc_offsets(1)
    repeated = first > second
    behind = repeated & (np.maximum.accumulate(readings) - readings > (first - second) / 2)
    since_jump = np.maximum.accumulate(np.where(behind, readings, -np.inf))
    unix = wall.copy()
    unix[known] -= np.where(repeated & (readings - since_jump <= first - second), second, first)
    return unix


def from_running_clock(wall: Floats, timezone: str) -> tuple[Floats, float | None]:
    """Convert the clock readings of samples to Unix times.

    A logger's clock runs straight on where the zone's clocks jump for daylight saving. For such a
    clock, the second result is its one UTC offset in seconds. Otherwise it is None.
    """
    unix = from_wall_clock(wall, timezone)
    known = np.isfinite(wall)
    readings = wall[known]
    offsets = np.round(readings - unix[known])
    changes = np.flatnonzero(np.diff(offsets))
    if (
        not len(changes)
        or (np.abs(readings[changes + 1] - readings[changes]) >= SMALLEST_JUMP).any()
    ):
        return unix, None
    first, later = float(offsets[0]), float(offsets[changes[0] + 1])
    if len(changes) == 1 and readings[changes[0]] - readings[0] < first - later - SMALLEST_JUMP:
        return wall - later, None  # It began in the second pass of the repeated hour.
    return wall - first, first


def zone_of_column(values: Any) -> Any:
    """Return the zone in the type of a column of pandas, Arrow or Polars, or None."""
    kind = getattr(values, "dtype", None)
    return (
        getattr(kind, "tz", None)
        or getattr(kind, "time_zone", None)
        or getattr(getattr(values, "type", None), "tz", None)
    )


def is_missing(value: Any) -> bool:
    """Return whether this is None, NaN, or a mark that NumPy or pandas has for no value."""
    if value is None or value is np.ma.masked or type(value).__name__ in ("NAType", "NaTType"):
        return True
    return isinstance(value, float) and np.isnan(value)


def _from_objects(array: NDArray[Any]) -> tuple[NDArray[Any], Any]:
    """Convert Python's dates or timedeltas to NumPy's. Also return the zone of the first."""
    first = next((item for item in array.flat if not is_missing(item)), None)
    if not isinstance(first, date | timedelta):
        return array, None
    moments = [None if is_missing(item) else item for item in array.flat]
    if where := getattr(first, "tzinfo", None):
        moments = [m.astimezone(UTC).replace(tzinfo=None) if m else None for m in moments]
    kind = "M8[us]" if isinstance(first, date) else "m8[us]"
    return np.array(moments, object).astype(kind).reshape(array.shape), where


def _as_numpy(values: Any) -> tuple[NDArray[Any], Any] | None:
    """Return NumPy's dates or timedeltas and their zone, or None for values of another kind.

    Dates that have a zone are returned in UTC.
    """
    if where := zone_of_column(values):
        return np.asarray(values, "M8[ns]"), where
    if getattr(getattr(values, "dtype", None), "kind", "O") not in "MmO":
        return None
    if isinstance(values, list | tuple) and values and isinstance(values[0], float | int):
        return None
    with suppress(ValueError, TypeError, OverflowError, AttributeError):
        array = np.asarray(values)
        if np.ma.isMaskedArray(values):
            array = np.where(values.mask, np.array(None).astype(array.dtype), array)
        if array.dtype.kind == "O":
            array, where = _from_objects(array)
        return (array, where) if array.dtype.kind in "Mm" else None
    return None


def _to_seconds(values: Any, timezone: str | None, start: Any = None) -> TimesInSeconds | None:
    """Convert dates or timedeltas to seconds. Return None for values of another kind.

    A missing time becomes NaN. Dates without a zone are on the clock of `timezone`. Dates count
    from `start` if that is a Unix time, and otherwise from the first of them.
    """
    converted = _as_numpy(values)
    if not converted:
        return None
    array, where = converted
    if array.dtype.kind == "m":
        return TimesInSeconds(array / SECOND)
    known = array[~np.isnat(array)]
    if not len(known):
        return TimesInSeconds(np.full(array.shape, np.nan))
    whole = known[0].astype("M8[s]")  # It is subtracted first, so that nanoseconds are kept.
    seconds = (array - whole) / SECOND
    origin = float((whole - EPOCH) / SECOND)
    if not where and timezone:
        wall = np.ravel(origin + np.floor(seconds))
        seconds = seconds + (from_running_clock(wall, timezone)[0] - wall).reshape(array.shape)
    if isinstance(start, float | int):
        return TimesInSeconds(seconds + (origin - start), start)
    first = float(seconds[~np.isnan(seconds)][0])
    name = name_at(where, origin + first) if where else None
    return TimesInSeconds(seconds - first, origin + first, name)


def unix_time(moment: Any, timezone: str | None) -> Any:
    """Return the Unix time of a date or its ISO text. Return anything else as it is."""
    if isinstance(moment, str) and moment[4:5] == "-":
        with suppress(ValueError):
            moment = datetime.fromisoformat(moment)
    times = _to_seconds([moment], timezone) if isinstance(moment, date | np.datetime64) else None
    return moment if not times or times.start is None else times.start


class SharedAxis:
    """Brings the times of several streams to seconds on one axis."""

    def __init__(self, start: Any, timezone: Any) -> None:
        self._timezone = None
        with suppress(ValueError):  # The code that uses the zone says what is wrong with it.
            self._timezone = zone_name(timezone) if timezone else None
        self.start = unix_time(start, self._timezone)
        # A start in UTC says nothing of where the recording was made.
        where = start.tzinfo if isinstance(start, datetime) and not is_missing(start) else None
        named = name_at(where, self.start) if where else None
        self._zone_of_start = None if named == "UTC" else named
        self._dated: dict[str, bool] = {}
        self.zone_assumed = False

    @property
    def timezone(self) -> str | None:
        """The zone that was given, or else that of the dates, or else that of the start."""
        return self._timezone or self._zone_of_start

    def seconds(self, name: str, values: Any) -> Any:
        """Return the times of the stream `name` in seconds. Numbers are returned as they are."""
        times = _to_seconds(values, self.timezone, self.start)
        self._dated[name] = times is not None and times.start is not None
        if len(set(self._dated.values())) > 1:
            raise InputError(f"{' and '.join(self._dated)} must all be dates, or none of them")
        if times and self._dated[name]:
            where = times.timezone or (_to_seconds(values[:1], None) or times).timezone
            self.start = times.start
            self._timezone = self._timezone or where
            self.zone_assumed = not self.timezone
        return times.seconds if times else values

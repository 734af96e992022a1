"""Times as people hold them: datetime64, timedeltas, datetimes, or a pandas index or column."""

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
UNBROKEN = 60  # s; a clock that steps less at a change of daylight saving has ignored it


class Times(NamedTuple):
    seconds: Floats
    start: float | None = None  # of dates: the Unix time of the first, from which `seconds` count
    timezone: str | None = None  # if they name one


def from_wall_clock(wall: Floats, timezone: str) -> Floats:
    """Unix times. Of an hour that the clocks repeat, the second pass follows the jump back."""
    known = np.isfinite(wall)
    quarters, places = np.unique(wall[known] // 900 * 900, return_inverse=True)
    clocks = [datetime(1970, 1, 1, tzinfo=zone(timezone)) + timedelta(seconds=q) for q in quarters]
    first, second = (
        np.array(
            [
                (clock.replace(fold=fold).utcoffset() or timedelta()).total_seconds()
                for clock in clocks
            ]
        )[places]
        for fold in (0, 1)
    )
    repeated = first > second
    behind = repeated & (np.maximum.accumulate(wall[known]) - wall[known] > (first - second) / 2)
    since_jump = np.maximum.accumulate(np.where(behind, wall[known], -np.inf))
    unix = wall.copy()
    unix[known] -= np.where(repeated & (wall[known] - since_jump <= first - second), second, first)
    return unix


def from_running_clock(wall: Floats, timezone: str) -> tuple[Floats, float | None]:
    """Unix times of samples, and the one UTC offset of a clock that ignores daylight saving.

    A logger's clock runs straight on where the zone's clocks jump.
    """
    unix = from_wall_clock(wall, timezone)
    known = np.isfinite(wall)
    shown = wall[known]
    offsets = np.round(shown - unix[known])
    changes = np.flatnonzero(np.diff(offsets))
    if not len(changes) or (np.abs(shown[changes + 1] - shown[changes]) >= UNBROKEN).any():
        return unix, None
    first, later = float(offsets[0]), float(offsets[changes[0] + 1])
    if len(changes) == 1 and shown[changes[0]] - shown[0] < first - later - UNBROKEN:
        return wall - later, None  # it began in the second pass of the hour that is repeated
    return wall - first, first


def zone_of_column(values: Any) -> Any:
    """The zone in the type of a column of pandas, Arrow or Polars, or None."""
    kind = getattr(values, "dtype", None)
    return (
        getattr(kind, "tz", None)
        or getattr(kind, "time_zone", None)
        or getattr(getattr(values, "type", None), "tz", None)
    )


def is_missing(value: Any) -> bool:
    """Whether this is None, NaN, or one of the marks that NumPy and pandas have for no value."""
    if value is None or value is np.ma.masked or type(value).__name__ in ("NAType", "NaTType"):
        return True
    return isinstance(value, float) and np.isnan(value)


def _from_objects(array: NDArray[Any]) -> tuple[NDArray[Any], Any]:
    """An array of dates or timedeltas as NumPy's own, and the zone of the first."""
    first = next((each for each in array.flat if not is_missing(each)), None)
    if not isinstance(first, date | timedelta):
        return array, None
    moments = [None if is_missing(each) else each for each in array.flat]
    if where := getattr(first, "tzinfo", None):
        moments = [each and each.astimezone(UTC).replace(tzinfo=None) for each in moments]
    kind = "M8[us]" if isinstance(first, date) else "m8[us]"
    return np.array(moments, object).astype(kind).reshape(array.shape), where


def _as_numpy(values: Any) -> tuple[NDArray[Any], Any] | None:
    """Dates with a zone come in UTC, beside that zone. None for anything that is not times."""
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


def as_times(values: Any, timezone: str | None = None, like: Times | None = None) -> Times | None:
    """None unless these are dates or timedeltas. A missing one is NaN.

    Dates without a zone are on the clock of `timezone`. They count from `like`'s start, if given.
    """
    if not (found := _as_numpy(values)):
        return None
    array, where = found
    if array.dtype.kind == "m":
        return Times(array / SECOND)
    if not len(known := array[~np.isnat(array)]):
        return Times(np.full(array.shape, np.nan))
    whole = known[0].astype("M8[s]")  # subtracted first, so that nanoseconds are kept
    seconds, origin = (array - whole) / SECOND, float((whole - EPOCH) / SECOND)
    if not where and timezone:
        wall = np.ravel(origin + np.floor(seconds))
        seconds = seconds + (from_running_clock(wall, timezone)[0] - wall).reshape(array.shape)
    first = float(seconds[~np.isnan(seconds)][0])
    if like and like.start is not None:
        return Times(seconds + (origin - like.start), like.start, like.timezone)
    return Times(seconds - first, origin + first, where and name_at(where, origin + first))


def unix_time(moment: Any, timezone: str | None) -> Any:
    """Of a date or its ISO text. Anything else is returned as it is."""
    if isinstance(moment, str):
        with suppress(ValueError):
            moment = datetime.fromisoformat(moment) if moment[4:5] == "-" else moment
    found = as_times([moment], timezone) if isinstance(moment, date | np.datetime64) else None
    return moment if not found or found.start is None else found.start


class SharedAxis:
    """Brings the times of several streams to seconds on one axis."""

    def __init__(self, start: Any, timezone: Any) -> None:
        self._timezone = None
        with suppress(ValueError):  # whoever takes the zone says what is wrong with it
            self._timezone = timezone and zone_name(timezone)
        self.start = unix_time(start, self._timezone)
        # A start in UTC says nothing of where the recording was made.
        where = start.tzinfo if isinstance(start, datetime) and not is_missing(start) else None
        named = name_at(where, self.start) if where else None
        self._zone_of_start = None if named == "UTC" else named
        self._dated: dict[str, bool] = {}
        self.zone_assumed = False

    @property
    def timezone(self) -> str | None:
        """The one that was given, or else that of the dates, or else that of the start."""
        return self._timezone or self._zone_of_start

    def seconds(self, name: str, values: Any) -> Any:
        like = Times(np.empty(0), self.start) if isinstance(self.start, float | int) else None
        found = as_times(values, self.timezone, like)
        self._dated[name] = dated = bool(found and found.start is not None)
        if len(set(self._dated.values())) > 1:
            raise InputError(f"{' and '.join(self._dated)} must all be dates, or none of them")
        if found and dated:
            where = found.timezone or (as_times(values[:1]) or found).timezone
            self.start, self._timezone = found.start, self._timezone or where
            self.zone_assumed = not self.timezone
        return found.seconds if found else values

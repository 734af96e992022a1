"""Finds the worn time and the intensity of each minute, and sums the minutes of each day."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jostle.base.types import Floats, Table
from jostle.engine import kernels
from jostle.errors import MissingStreamError
from jostle.methods import METHODS
from jostle.methods.days.local_days import MIDNIGHT, Calendar
from jostle.methods.days.sleep import is_valid
from jostle.methods.days.wear import wear_of
from jostle.settings import EDGE_SLACK
from jostle.signal.calibration import calibration_of
from jostle.signal.spans import seconds_in
from jostle.signal.streams import Streams
from jostle.signal.total import sampling_of

MINUTE = 60.0
LEVELS = ("inactive", "light", "moderate", "vigorous")


class Minutes(NamedTuple):
    """The minutes of the clock in which a trip has samples."""

    start: Floats  # s
    worn: Floats  # s
    enmo: Floats  # g, over the worn part; NaN if none of the minute was worn


def summed_by_day() -> list[str]:
    """Return the names of the methods that add a column to the table of days."""
    return [name for name, method in reversed(METHODS.items()) if method.has("daily")]


def _sums(groups: NDArray[np.intp], values: Floats, count: int) -> Floats:
    """Return the sum of the values in each of `count` groups. `groups` has each value's group."""
    return np.asarray(np.bincount(groups, values, count), np.float64)


def _mean_enmo(groups: NDArray[np.intp], enmo: Floats, worn: Floats, count: int) -> Floats:
    """Return the mean ENMO of each group, weighted by the worn time. NaN values are left out."""
    weights = worn * ~np.isnan(enmo)
    totals = _sums(groups, weights, count)
    weighted = _sums(groups, weights * np.nan_to_num(enmo), count)
    return weighted / np.where(totals > 0, totals, np.nan)


def minutes_of(streams: Streams, calendar: Calendar) -> Minutes:
    """Return the worn time and the mean ENMO of each minute that has samples."""
    wear = streams.once(wear_of)
    origin = -(calendar.start % MINUTE)
    numbers = streams.once(sampling_of).cells(origin, MINUTE)
    starts = origin + MINUTE * numbers
    edges = np.union1d(origin + MINUTE * np.union1d(numbers, numbers + 1), wear.still)
    edges = edges[edges >= starts[0]]
    offset, gain = (0, 0, 0), (1, 1, 1)
    if calibration := streams.once(calibration_of):
        offset, gain = calibration.offset.tolist(), calibration.gain.tolist()
    enmo = kernels.mean_enmo(*streams.total(), edges, offset=offset, gain=gain)
    worn = np.round(wear.worn_seconds(edges), 6)
    minute = np.searchsorted(starts, edges[:-1], "right") - 1
    count = len(starts)
    return Minutes(starts, _sums(minute, worn, count), _mean_enmo(minute, enmo, worn, count))


def days_of(streams: Streams, calendar: Calendar, minutes: Minutes) -> Table:
    """Return the table of days, with a row for each local day that has samples."""
    days = list(calendar.days(streams.total().time, MIDNIGHT))
    bounds = np.array([(day.start, day.end) for day in days])
    midnights = bounds[1:, 0] - EDGE_SLACK
    day_of_minute = np.searchsorted(midnights, minutes.start, "right")
    worn = _sums(day_of_minute, minutes.worn, len(days))
    enmo = np.round(np.nan_to_num(minutes.enmo), 9)
    levels = np.searchsorted(streams.settings.intensity_limits, enmo, "right")
    table: Table = {
        "date": np.array([day.date.isoformat() for day in days], "U10"),
        "recorded": np.round(seconds_in(streams.once(wear_of).recorded, bounds.ravel())[::2], 3),
        "worn": np.round(worn, 3),
        "enmo": _mean_enmo(day_of_minute, minutes.enmo, minutes.worn, len(days)),
    }
    for level, name in enumerate(LEVELS):
        seconds = _sums(day_of_minute, minutes.worn * (levels == level), len(days))
        table[name] = np.round(seconds / MINUTE, 4)
    for name in summed_by_day():
        module = METHODS[name].part("daily")
        assert module
        try:
            moments, amounts = module.amounts(streams)
            table[name] = _sums(np.searchsorted(midnights, moments, "right"), amounts, len(days))
        except MissingStreamError:
            table[name] = np.full(len(days), np.nan)
    return table | {"valid": is_valid(worn, streams.settings)}

"""Worn minutes by their intensity, and what each day comes to."""

from typing import NamedTuple

import numpy as np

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
    """Of the clock, with samples."""

    start: Floats  # s
    worn: Floats  # s
    enmo: Floats  # g, over the worn part; NaN without any


def summed_by_day() -> list[str]:
    """The methods that add a column to each day."""
    return [name for name, method in reversed(METHODS.items()) if method.has("daily")]


def _mean(weighted: Floats, weights: Floats) -> Floats:
    return weighted / np.where(weights > 0, weights, np.nan)


def minutes_of(streams: Streams, calendar: Calendar) -> Minutes:
    wear, origin = streams.once(wear_of), -(calendar.start % MINUTE)
    starts = origin + MINUTE * (numbers := streams.once(sampling_of).cells(origin, MINUTE))
    edges = np.union1d(origin + MINUTE * np.union1d(numbers, numbers + 1), wear.still)
    edges = edges[edges >= starts[0]]
    offset, gain = (0, 0, 0), (1, 1, 1)
    if calibration := streams.once(calibration_of):
        offset, gain = calibration.offset.tolist(), calibration.gain.tolist()
    enmo = kernels.mean_enmo(*streams.total(), edges, offset=offset, gain=gain)
    worn = np.round(wear.worn_seconds(edges), 6)
    weights, owners = worn * ~np.isnan(enmo), np.searchsorted(starts, edges[:-1], "right") - 1
    worn, weighted, weights = (
        np.asarray(np.bincount(owners, each), np.float64)
        for each in (worn, weights * np.nan_to_num(enmo), weights)
    )
    return Minutes(starts, worn, _mean(weighted, weights))


def days_of(streams: Streams, calendar: Calendar, minutes: Minutes) -> Table:
    days = list(calendar.days(streams.total().time, MIDNIGHT))
    bounds = np.array([(day.start, day.end) for day in days])

    def by_day(moments: Floats, amounts: Floats) -> Floats:
        owners = np.searchsorted(bounds[1:, 0] - EDGE_SLACK, moments, "right")
        return np.asarray(np.bincount(owners, amounts, len(days)), np.float64)

    worn = by_day(minutes.start, minutes.worn)
    weights, enmo = minutes.worn * ~np.isnan(minutes.enmo), np.nan_to_num(minutes.enmo)
    levels = np.searchsorted(streams.settings.intensity_limits, np.round(enmo, 9), "right")
    table: Table = {
        "date": np.array([day.date.isoformat() for day in days], "U10"),
        "recorded": np.round(seconds_in(streams.once(wear_of).recorded, bounds.ravel())[::2], 3),
        "worn": np.round(worn, 3),
        "enmo": _mean(by_day(minutes.start, weights * enmo), by_day(minutes.start, weights)),
    }
    for level, name in enumerate(LEVELS):
        table[name] = np.round(by_day(minutes.start, minutes.worn * (levels == level)) / MINUTE, 4)
    for name in summed_by_day():
        module = METHODS[name].part("daily")
        assert module
        try:
            table[name] = by_day(*module.amounts(streams))
        except MissingStreamError:
            table[name] = np.full(len(days), np.nan)
    return table | {"valid": is_valid(worn, streams.settings)}

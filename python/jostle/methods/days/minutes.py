"""Finds the worn time and the intensity of each minute of the clock in which a trip has samples."""

from math import inf

import numpy as np
from numpy.typing import NDArray

from jostle.base.types import Floats, Table
from jostle.methods.days.local_days import Calendar
from jostle.methods.days.reduced import Reduced
from jostle.methods.days.wear import Wear
from jostle.settings import EDGE_SLACK
from jostle.signal.spans import cells

MINUTE = 60.0


def sums(groups: NDArray[np.intp], values: Floats, count: int) -> Floats:
    """Return the sum of the values in each of `count` groups. `groups` has each value's group."""
    return np.asarray(np.bincount(groups, values, count)[:count], np.float64)


def mean_enmo(groups: NDArray[np.intp], enmo: Floats, worn: Floats, count: int) -> Floats:
    """Return the mean ENMO of each group, weighted by the worn time. NaN values are left out."""
    weights = worn * ~np.isnan(enmo)
    totals = sums(groups, weights, count)
    weighted = sums(groups, weights * np.nan_to_num(enmo), count)
    return weighted / np.where(totals > 0, totals, np.nan)


class Minutes:
    """Gives the minutes whose wear is known. `until` is the start of the first that is left."""

    def __init__(self, reduced: Reduced, wear: Wear, calendar: Calendar) -> None:
        self._reduced, self._wear, self._origin = reduced, wear, -(calendar.start % MINUTE)
        self.until = -inf

    def advance(self) -> Table:
        """Return the `start`, the `worn` seconds and the mean `enmo` of the worn part, or NaN."""
        reduced, wear = self._reduced, self._wear
        recorded = reduced.recorded_from(self.until - 2 * MINUTE)
        numbers = cells(recorded, self._origin, MINUTE, reduced.dt)
        starts = self._origin + MINUTE * numbers
        known = (starts >= self.until) & (starts <= wear.until)
        numbers, starts = numbers[known], starts[known]
        # A minute also takes any time up to the next, so the last one has to wait.
        count = len(starts) - (not reduced.ended)
        if count <= 0:
            return {}
        self.until = inf if reduced.ended else starts[-1]
        edges = np.union1d(self._origin + MINUTE * np.union1d(numbers, numbers + 1), wear.still)
        edges = edges[(edges >= starts[0]) & (edges <= self.until)]

        start, samples, enmo = reduced.take("pieces", self.until).T
        interval = np.searchsorted(edges[1:-1] - EDGE_SLACK, start, "right")
        samples, enmo = (sums(interval, each, len(edges) - 1) for each in (samples, enmo))
        enmo /= np.where(samples > 0, samples, np.nan)
        worn = np.round(wear.worn_seconds(edges), 6)
        minute = np.searchsorted(starts, edges[:-1], "right") - 1
        return {
            "start": starts[:count],
            "worn": sums(minute, worn, count),
            "enmo": mean_enmo(minute, enmo, worn, count),
        }

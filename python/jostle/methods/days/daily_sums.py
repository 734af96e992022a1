"""Sums the minutes of each local day, and the amounts that other methods add."""

from collections.abc import Iterable
from contextlib import suppress
from math import inf

import numpy as np

from jostle.base.types import Floats, Table
from jostle.errors import MissingStreamError
from jostle.methods import METHODS
from jostle.methods.days.local_days import MIDNIGHT, Calendar
from jostle.methods.days.minutes import MINUTE, mean_enmo, sums
from jostle.methods.days.reduced import Reduced
from jostle.methods.days.sleep import is_valid
from jostle.settings import EDGE_SLACK, Settings
from jostle.signal.spans import seconds_in
from jostle.signal.streams import Streams

LEVELS = ("inactive", "light", "moderate", "vigorous")


def summed_by_day() -> list[str]:
    """Return the names of the methods that add a column to the table of days."""
    return [name for name, method in reversed(METHODS.items()) if method.has("daily")]


def amounts_of(streams: Streams, but: Iterable[str] = ()) -> dict[str, Floats]:
    """Return rows of a moment and an amount from each `daily.py` that does not skip the trip."""
    found = {}
    for name in summed_by_day():
        if name not in but and (module := METHODS[name].part("daily")):
            with suppress(MissingStreamError):
                rows = np.column_stack(module.amounts(streams))
                found[name] = rows[np.argsort(rows[:, 0], kind="stable")]
    return found


class DailySums:
    """Gives each local day that has samples, once a minute of a later day has come.

    `summed` names the tables of amounts that `reduced` has. Any other such column is NaN.
    """

    def __init__(self, reduced: Reduced, calendar: Calendar, settings: Settings) -> None:
        self._reduced, self._calendar, self._settings = reduced, calendar, settings
        self._minutes = np.empty((0, 3))
        self.summed: set[str] = set()

    @property
    def waiting_from(self) -> float:
        """The start of the first minute that waits for the end of its day."""
        return float(self._minutes[0, 0]) if len(self._minutes) else inf

    def advance(self, minutes: Table) -> Table:
        """Take the next minutes, and return the days that are final."""
        if not minutes:
            return {}
        reduced = self._reduced
        self._minutes = np.concatenate([self._minutes, np.column_stack([*minutes.values()])])
        days = list(self._calendar.days(self._minutes[:, 0], MIDNIGHT))
        end = inf if reduced.ended else days.pop().start
        if not days:
            return {}
        final = np.searchsorted(self._minutes[:, 0], end - EDGE_SLACK)
        (start, worn, enmo), self._minutes = self._minutes[:final].T, self._minutes[final:]

        bounds = np.array([(day.start, day.end) for day in days])
        midnights, count = bounds[1:, 0] - EDGE_SLACK, len(days)
        day_of_minute = np.searchsorted(midnights, start, "right")
        worn_by_day = sums(day_of_minute, worn, count)
        table: Table = {
            "date": np.array([day.date.isoformat() for day in days], "U10"),
            "recorded": np.round(seconds_in(reduced.recorded, bounds.ravel())[::2], 3),
            "worn": np.round(worn_by_day, 3),
            "enmo": mean_enmo(day_of_minute, enmo, worn, count),
        }
        limits = self._settings.intensity_limits
        levels = np.searchsorted(limits, np.round(np.nan_to_num(enmo), 9), "right")
        for level, name in enumerate(LEVELS):
            table[name] = np.round(sums(day_of_minute, worn * (levels == level), count) / MINUTE, 4)
        for name in summed_by_day():
            table[name] = np.full(count, np.nan)
            if name in self.summed:
                moments, amounts = reduced.take(name, end).T
                table[name] = sums(np.searchsorted(midnights, moments, "right"), amounts, count)
        return table | {"valid": is_valid(worn_by_day, self._settings)}

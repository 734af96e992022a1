"""Makes a wearer's tables from the reduced rows, as those come. Any cutting gives the same bits."""

from collections.abc import Iterable, Mapping, Sequence
from math import inf

import numpy as np

from jostle.base.types import Floats, Table
from jostle.methods.days.daily_sums import DailySums
from jostle.methods.days.local_days import Calendar
from jostle.methods.days.minutes import Minutes
from jostle.methods.days.reduced import AMOUNTS, Reduced, in_parts
from jostle.methods.days.sleep import Nights
from jostle.methods.days.wear import Wear
from jostle.settings import Settings
from jostle.storage.layout import PackedRows

LONGEST_DAY = 2 * 86400  # s; a zone has even repeated a whole day


def joined(parts: Iterable[Mapping[str, Table]]) -> dict[str, Table]:
    """Join the rows of the tables that have the same name. An empty dict stands for no rows."""
    gathered: dict[str, list[Table]] = {}
    for part in parts:
        for name, table in part.items():
            if table:
                gathered.setdefault(name, []).append(table)
    return {
        name: {column: np.concatenate([each[column] for each in tables]) for column in tables[0]}
        for name, tables in gathered.items()
    }


class Wearer:
    """Follows one recording. It always finds the non-wear, and the rest if it is asked to.

    `amounts` has all the rows of those columns of the days that the core does not give.
    """

    def __init__(
        self,
        calendar: Calendar,
        settings: Settings,
        amounts: Mapping[str, Floats],
        *,
        minutes: bool = True,
        sleep: bool = True,
    ) -> None:
        self._reduced = reduced = Reduced()
        self._wear = Wear(reduced, settings)
        self._minutes = Minutes(reduced, self._wear, calendar) if minutes else None
        self._days = DailySums(reduced, calendar, settings)
        self._nights = Nights(reduced, self._wear, calendar, settings) if sleep else None
        reduced.rows.update(amounts)
        self._days.summed.update(amounts)

    def add(self, rows: Sequence[PackedRows], *, ended: bool) -> dict[str, Table]:
        """Take the next rows of the core's tables, and return the rows that have become final."""
        facts, progress = (
            each if isinstance(each, np.ndarray) else each.read(0, each.size) for each in rows[:2]
        )
        if len(facts):
            self._reduced.origin, self._reduced.dt, *given = facts
            self._days.summed.update(name for name, has in zip(AMOUNTS, given, strict=True) if has)
        until = inf if ended else progress[-1] if len(progress) else self._reduced.until
        return joined(
            self._advance()
            for part, reached in in_parts(rows[2:])
            if self._reduced.add(part, min(reached, until))
        )

    def _advance(self) -> dict[str, Table]:
        tables = {"non_wear": self._wear.advance()}
        needed = [self._wear.needed_from]
        if self._minutes:
            tables["days/minutes"] = self._minutes.advance()
            tables["days"] = self._days.advance(tables["days/minutes"])
            needed += [self._minutes.until, self._days.waiting_from]
        if self._nights:
            tables["sleep"] = self._nights.advance()
            needed.append(self._nights.waiting_from)
        self._reduced.forget_spans(min(needed) - LONGEST_DAY)
        self._wear.forget_spans(min(needed) - LONGEST_DAY)
        return tables

"""Finds the local days in which a trip has samples. A day starts at midnight or at noon."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta, tzinfo
from typing import NamedTuple

import numpy as np

from jostle.base.flags.reasons import Reason
from jostle.base.types import Floats
from jostle.base.zones import utc_offset
from jostle.settings import EDGE_SLACK

MIDNIGHT, NOON = 0, 12


class Day(NamedTuple):
    date: date
    start: float  # s on the trip's time axis
    end: float


class Calendar(NamedTuple):
    """The link between a trip's time axis and the local dates and times."""

    start: float  # Unix time at time 0
    zone: tzinfo

    def _day_around(self, moment: float, hour: int) -> Day:
        """Return the day that holds `moment`, if days start at `hour` on the local clock."""

        def start_of(day: date) -> float:
            # A skipped hour starts when the clocks change. Of a repeated hour, the first counts.
            local = datetime(day.year, day.month, day.day, hour, tzinfo=self.zone)
            return local.timestamp() - self.start

        day = (datetime.fromtimestamp(self.start + moment, self.zone) - timedelta(days=2)).date()
        while start_of(day + timedelta(days=1)) - EDGE_SLACK <= moment:
            day += timedelta(days=1)
        return Day(day, start_of(day), start_of(day + timedelta(days=1)))

    def days(self, time: Floats, hour: int) -> Iterator[Day]:
        """Yield each day that has samples, if days start at `hour` on the local clock."""
        first = 0
        while first < len(time):
            try:
                day = self._day_around(float(time[first]), hour)
            except (OverflowError, OSError, ValueError):
                raise Reason.OUTSIDE_CALENDAR.skip() from None
            yield day
            first = int(np.searchsorted(time, day.end - EDGE_SLACK))

    def on_the_clock(self, moments: Floats) -> Floats:
        """Return times of the trip as seconds since 1970 on the local clock.

        Clocks change only on a quarter of an hour, so one offset is looked up for each quarter.
        """
        quarters, places = np.unique((self.start + moments) // 900, return_inverse=True)
        offsets = np.array([utc_offset(900 * index, self.zone) for index in quarters.tolist()])
        return np.asarray(self.start + moments + offsets[places])

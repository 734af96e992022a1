"""The twin of the local clock hours. See cpp/core/methods/features/clock_hours.cpp."""

from bisect import bisect_left
from datetime import tzinfo
from math import floor

import numpy as np

from jostle.base.types import Floats
from jostle.base.zones import utc_offset
from jostle.settings import EDGE_SLACK

HOUR = 3600  # s


def _hour_around(moment: int, zone: tzinfo) -> tuple[int, int, int]:
    """Return the start and end of the hour in Unix time, and its number on the local clock."""
    offset = utc_offset(moment, zone)
    start = moment - (moment + offset) % HOUR
    end = start + HOUR
    # A change of the clocks by half an hour cuts an hour short.
    if utc_offset(start, zone) != offset:
        before = range(start, moment)
        start += bisect_left(before, True, key=lambda t: utc_offset(t, zone) == offset)
    if utc_offset(end - 1, zone) != offset:
        after = range(moment, end)
        end = moment + bisect_left(after, True, key=lambda t: utc_offset(t, zone) != offset)
    return start, end, (moment + offset) // HOUR % 24


def clock_hours(time: Floats, start: float, zone: tzinfo) -> Floats:
    """Return a row for each hour with samples, as `_hour_around` gives it.

    `start` is the Unix time at time 0. Hours without samples are skipped, so a long gap is cheap.
    """
    hours: list[tuple[int, int, int]] = []
    first = 0
    moment = floor(start + time[0] + EDGE_SLACK)
    while first < len(time):
        hour = _hour_around(max(moment, floor(start + time[first] + EDGE_SLACK)), zone)
        moment = hour[1]
        last = int(np.searchsorted(time, moment - start - EDGE_SLACK))
        if last > first:
            hours.append(hour)
        first = last
    return np.array(hours, dtype=np.float64)

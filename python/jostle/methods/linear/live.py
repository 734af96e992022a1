"""Lets `Live` compute the linear acceleration, half a minute at a time."""

from math import floor

from jostle.base.types import Table
from jostle.live.windows import Windowing
from jostle.settings import Settings
from jostle.trip import Trip

PART = 30.0  # s


def _rows_within(table: Table, start: float, end: float) -> Table:
    rows = slice(*table["time"].searchsorted([start, end]))
    return {name: column[rows] for name, column in table.items()}


def windowing(trip: Trip, first_time: float, settings: Settings) -> Windowing:
    def end_of_part(moment: float) -> float:
        return PART * (floor(moment / PART) + 1)

    lowest_cutoff = min(settings.highpass, settings.gravity_cutoff)
    return Windowing(trip, lowest_cutoff, end_of_part, _rows_within)

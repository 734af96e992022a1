"""Lets `Live` compute the features, one clock hour at a time."""

from math import floor

import numpy as np

from jostle.base.types import Table
from jostle.base.zones import utc_offset, zone
from jostle.live.windows import Windowing
from jostle.settings import EDGE_SLACK, Settings
from jostle.trip import Trip

HOUR = 3600  # s


def windowing(trip: Trip, first_time: float, settings: Settings) -> Windowing:
    # As in a batch, the hours of an undated trip count from its first sample, and f1 is unknown.
    is_dated = trip.start is not None
    dated = trip if is_dated else Trip(start=-first_time, timezone="UTC")
    start, where = dated.start or 0.0, zone(dated.timezone or "UTC")

    def end_of_part(moment: float) -> float:
        second = floor(start + moment + 2 * EDGE_SLACK)
        return second + HOUR - (second + utc_offset(second, where)) % HOUR - start - EDGE_SLACK

    def rows_within(table: Table, first: float, end: float) -> Table:
        # An hour starts on a whole second, and half a second keeps rounding errors out.
        rows = slice(*(table["start"] - start + 0.5).searchsorted([first, end]))
        part = {name: column[rows] for name, column in table.items()}
        return part if is_dated else part | {"f1": np.full_like(part["f1"], np.nan)}

    return Windowing(dated, settings.gravity_cutoff, end_of_part, rows_within)

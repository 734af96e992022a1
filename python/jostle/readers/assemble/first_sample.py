"""This module finds the time of a table's first sample, which is the sample that --start dates."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jostle.base.flags.catalogue import Finding
from jostle.engine import kernels
from jostle.readers.assemble.dating import FirstSample
from jostle.readers.assemble.identifying import KnownStream
from jostle.readers.infer.clock.cells import DAY
from jostle.readers.infer.clock.columns import clock_for
from jostle.readers.infer.sensor import Axes
from jostle.readers.location.tables import times_by_clock
from jostle.readers.parse.selection import TableView
from jostle.readers.parse.table import Table
from jostle.trip import Quality

FIRST_ROWS = 200  # This many rows show how a clock is written.


class TripRows(NamedTuple):
    """The rows of one trip, when a column of labels or people makes several trips of a table."""

    table: Table
    whole: Table
    rows_before: int  # The whole table has this many rows before the first row of the excerpt.


def _first_time_of_whole(excerpt: TripRows, main: KnownStream) -> float:
    """Return the time of the whole table's first row, on the time axis of the excerpt."""
    time = main.stream.time
    if not main.axis.column:
        return float(time[0] - excerpt.rows_before * kernels.median_step(time))
    head = TableView(excerpt.whole, slice(FIRST_ROWS))
    case = replace(main.case, quality=Quality())  # Flags about these rows do not concern the trip.
    clock = clock_for(main.channel, Axes([main.channel]), head, case)
    head_times = times_by_clock(head, clock, case, main) if clock else np.empty(0)
    head_times = head_times[np.isfinite(head_times)]
    if not len(head_times) or head_times[0] > time[0]:
        main.case.quality.add(Finding.START_OF_PART)
        return float(time[0])
    return float(head_times[0])


def first_sample(main: KnownStream, excerpt: TripRows | None) -> FirstSample:
    """Return the first sample of the table that the `main` acceleration was read from.

    A clock shows the time of day if it is written with colons, so that it has no ticks, and if its
    value lies within one day.
    """
    first = float(main.stream.time[0])
    if excerpt and excerpt.rows_before:
        first = _first_time_of_whole(excerpt, main)
    clock_value = float(main.axis.origin) + first
    is_time_of_day = main.axis.ticks is None and main.axis.origin != 0 and 0 < clock_value < DAY
    return FirstSample(first, clock_value if is_time_of_day else None)

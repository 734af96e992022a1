"""Finds a table's first sample, which is the one that --start dates."""

from dataclasses import replace

import numpy as np

from jostle.base.flags.catalogue import Finding
from jostle.engine import kernels
from jostle.readers.assemble.dating import FirstSample
from jostle.readers.assemble.found import Found
from jostle.readers.infer.clock.cells import DAY
from jostle.readers.infer.clock.columns import clock_for
from jostle.readers.infer.sensor import Axes
from jostle.readers.location.tables import times_by_clock
from jostle.readers.parse.selection import Selection
from jostle.readers.parse.table import Table
from jostle.trip import Quality

FIRST_ROWS = 200  # enough to tell how a clock is written


def _first_time_of_whole(whole: Table, rows_before: int, main: Found) -> float:
    """The time of the whole table's first row, on the time axis of a later part of it."""
    time = main.stream.time
    if not main.axis.column:
        return float(time[0] - rows_before * kernels.median_step(time))
    head = Selection(whole, slice(FIRST_ROWS))
    case = replace(main.case, quality=Quality())  # its flags are not the trip's
    clock = clock_for(main.channel, Axes([main.channel]), head, case)
    times = times_by_clock(head, clock, case, main) if clock else np.empty(0)
    times = times[np.isfinite(times)]
    if not len(times) or times[0] > time[0]:
        main.case.quality.add(Finding.START_OF_PART)
        return float(time[0])
    return float(times[0])


def first_sample(main: Found, frame: Table | None) -> FirstSample:
    """`frame` holds the trip's rows, if a label or a person makes several trips of one table."""
    first = float(main.stream.time[0])
    if isinstance(frame, Selection) and isinstance(frame._rows, np.ndarray) and frame._rows[0]:
        first = _first_time_of_whole(frame._whole, int(frame._rows[0]), main)
    # A clock with colons has no ticks.
    shown = float(main.axis.origin) + first
    is_time_of_day = main.axis.ticks is None and main.axis.origin and 0 < shown < DAY
    return FirstSample(first, shown if is_time_of_day else None)

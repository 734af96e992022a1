"""The fixes in a recording's tables, on the acceleration's time axis."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from jostle.base.flags.catalogue import Finding
from jostle.base.flags.records import Flag
from jostle.base.types import Floats
from jostle.errors import InputError
from jostle.readers import names
from jostle.readers.assemble.found import Found
from jostle.readers.assemble.joining import axis_shift
from jostle.readers.discover.file_names import file_name
from jostle.readers.infer.clock.axis import Axis, time_axis
from jostle.readers.infer.clock.columns import Clock, clock_for
from jostle.readers.infer.clock.ticks import TICKS
from jostle.readers.infer.evidence import Case, Evidence
from jostle.readers.infer.sensor import Axes, Channel
from jostle.readers.location.absence import explain_absence
from jostle.readers.location.columns import FixColumns, fix_columns
from jostle.readers.parse.selection import Selection
from jostle.readers.parse.table import Table
from jostle.signal.fixes import clean_fixes, new_fixes
from jostle.trip import Quality, Stream, Trip, UnreadColumns

UNSTATED = 15.0  # m, taken for the accuracy of a table that gives none
OLDEST_FIX = 30.0  # s between a fix and the row that first shows it


def _on_main_axis(time: Floats, axis: Axis, case: Case, main: Found) -> Floats:
    return case.stated.with_pauses(time, float(axis.origin)) + axis_shift(axis, main.axis)


def _times_of_rows(rows: NDArray[np.intp], beside: Found, main: Found) -> Floats:
    """By the clock of a sensor in the same table. Rows that share a time are spread out."""
    time = beside.axis.time
    known = np.flatnonzero(np.isfinite(time))
    firsts = known[np.diff(time[known], prepend=np.nan) != 0]
    return _on_main_axis(np.interp(rows, firsts, time[firsts]), beside.axis, beside.case, main)


def times_by_clock(fixes: Table, clock: Clock, case: Case, main: Found) -> Floats:
    """Fixes come too seldom to show their clock's unit, so a namesake of the main one has its."""
    same = names.key(fixes.header[clock.column]) == names.key(main.axis.column)
    unit = next((name for name, ticks in TICKS.items() if ticks == main.axis.ticks and same), None)
    case = replace(case, options=replace(case.options, time_unit=unit, rate=None))
    elapsed = names.key(fixes.header[clock.column]) == case.app.elapsed
    cells = fixes.read([("number" if elapsed else "clock", [clock.column])], case.day_first)
    axis = time_axis(fixes, clock, cells, case)
    if not same and axis.date and main.axis.date:
        return axis.time + (axis.date.seconds - main.axis.date.seconds)
    return _on_main_axis(axis.time, axis, case, main)


def _fixes_in(table: Table, found: FixColumns, main: Found, beside: Found | None) -> Stream:
    values = table.read([("number", found.columns)], lenient=True).groups[0]
    if not len(rows := new_fixes(values)):
        raise InputError("holds no fix in degrees")
    values = np.pad(values[rows], ((0, 0), (0, 3 - values.shape[1])), constant_values=np.nan)
    stated = replace(main.case.stated, rate=None)
    case = replace(main.case, stated=stated, quality=Quality())  # its flags are not the trip's
    channel, fixes = Channel("other", "", found.columns, None, found.owner), Selection(table, rows)
    clock = clock_for(channel, Axes([channel]), fixes, case)
    if not beside:
        if not clock:
            raise InputError("has no time column")
        try:
            return Stream(times_by_clock(fixes, clock, case, main), values)
        except InputError:
            raise InputError("has times that cannot be read") from None
    time = _times_of_rows(rows, beside, main)
    if clock and clock.own:
        try:
            own = times_by_clock(fixes, clock, case, main)
        except InputError:
            own = time
        time = own if np.median(np.abs(own - time)) < OLDEST_FIX else time
    return Stream(time, values)


def during(location: Stream, first: float, last: float) -> Stream:
    rows = (first <= location.time) & (location.time <= last)
    return Stream(location.time[rows], location.values[rows])


def _vagueness(table: Table, location: Stream, worn: object) -> tuple[bool, float]:
    """Android's network fixes come in a table of their own, and are hundreds of metres off."""
    stated = location.values[location.values[:, 2] > 0, 2]
    return file_name(table.name).worn != worn, np.median(stated) if len(stated) else UNSTATED


def add_location(trip: Trip, tables: Sequence[Table], found: dict[str, Found]) -> None:
    """From the most accurate table whose fixes fall within the trip. A fault is only flagged."""
    main, problems, usable = found.get("linear") or found["total"], [], []
    first, last = (trip.linear or trip.total or main.stream).time[[0, -1]]
    for table in tables:
        if not table.first_row or not (columns := fix_columns(table.header)):
            continue
        beside = next((each for each in found.values() if each.table == table.name), None)
        try:
            location = clean_fixes(_fixes_in(table, columns, main, beside))
            if not len(during(location, first, last).time):
                raise InputError("shares no time with the acceleration")
            usable.append((table, location, columns))
        except InputError as error:
            where = table.name or "the table"
            problems.append(Flag.of(Finding.FIXES_UNUSABLE, table=where, reason=str(error)))
    if not usable:
        explain_absence(trip.quality, problems)
        return
    worn = file_name(main.table).worn
    table, location, columns = min(usable, key=lambda each: _vagueness(each[0], each[1], worn))
    framed = any(each.framing for each in found.values())
    trip.location = during(location, first, last) if framed else location
    main.case.record("location", "sensor", Evidence("location", "the header"))
    _note_read(trip.quality, table, columns)


def _note_read(quality: Quality, table: Table, found: FixColumns) -> None:
    read = {table.header[index] for index in found.columns}
    for index, unread in enumerate(quality.unread):
        if isinstance(unread, UnreadColumns) and unread.table == table.name:
            rest = [name for name in unread.columns if name not in read]
            quality.unread[index] = UnreadColumns.of(table.name, rest) if rest else table.name
    quality.unread[:] = [text for text in quality.unread if text != table.name]

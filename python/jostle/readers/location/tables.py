"""This module reads the fixes in a recording's tables, and puts them on the trip's time axis."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from jostle.base.flags.catalogue import Finding, Kind
from jostle.base.flags.records import Flag
from jostle.base.types import Floats
from jostle.errors import InputError
from jostle.readers import names
from jostle.readers.assemble.identifying import KnownStream, main_stream
from jostle.readers.assemble.joining import axis_shift
from jostle.readers.assemble.table_streams import clock_group
from jostle.readers.discover.file_names import file_name
from jostle.readers.infer.clock.axis import Axis, time_axis
from jostle.readers.infer.clock.columns import TimeColumn, clock_for
from jostle.readers.infer.clock.ticks import TICKS
from jostle.readers.infer.evidence import Case, Evidence
from jostle.readers.infer.sensor import Axes, Channel
from jostle.readers.location.columns import FixColumns, fix_columns
from jostle.readers.parse.selection import TableView
from jostle.readers.parse.table import Table
from jostle.signal.fixes import clean_fixes, new_fixes
from jostle.trip import Quality, Stream, Trip, UnreadColumns

ASSUMED_ACCURACY = 15.0  # m, for a table that states none
OLDEST_FIX = 30.0  # s between a fix and the row that first shows it


def _on_main_axis(time: Floats, axis: Axis, case: Case, main: KnownStream) -> Floats:
    return case.stated.with_pauses(time, float(axis.origin)) + axis_shift(axis, main.axis)


def _times_by_sensor(rows: NDArray[np.intp], sensor: KnownStream, main: KnownStream) -> Floats:
    """Return the times of the rows by a sensor in the same table. Equal times are spread out."""
    time = sensor.axis.time
    timed = np.flatnonzero(np.isfinite(time))
    changes = timed[np.diff(time[timed], prepend=np.nan) != 0]
    return _on_main_axis(np.interp(rows, changes, time[changes]), sensor.axis, sensor.case, main)


def times_by_clock(table: Table, clock: TimeColumn, case: Case, main: KnownStream) -> Floats:
    """Return the times of the table's rows by its `clock`, on the time axis of `main`.

    Fixes come too seldom to reveal the unit of their clock. So a clock that has the same name as
    the main clock is taken to have the same unit.
    """
    same_name = names.key(table.header[clock.column]) == names.key(main.axis.column)
    main_unit = next((unit for unit, ticks in TICKS.items() if ticks == main.axis.ticks), None)
    options = replace(case.options, time_unit=main_unit if same_name else None, rate=None)
    case = replace(case, options=options)
    cells = table.read([clock_group(table, clock, case)], case.day_first)
    axis = time_axis(table, clock, cells, case)
    if not same_name and axis.date and main.axis.date:
        return axis.time + (axis.date.seconds - main.axis.date.seconds)
    return _on_main_axis(axis.time, axis, case, main)


def _read_fixes(
    table: Table, fix: FixColumns, main: KnownStream, sensor: KnownStream | None
) -> Stream:
    """Return the table's fixes. `sensor` is a motion stream of the same table, if it has one.

    Beside such a sensor, the fixes take the times of their rows, unless they have a clock of their
    own that agrees with those times within `OLDEST_FIX`.
    """
    values = table.read([("number", fix.columns)], lenient=True).groups[0]
    rows = new_fixes(values)
    if not len(rows):
        raise InputError("holds no fix in degrees")
    values = np.pad(values[rows], ((0, 0), (0, 3 - values.shape[1])), constant_values=np.nan)
    # The stated rate is that of the motion, and flags about this clock do not concern the trip.
    case = replace(main.case, stated=replace(main.case.stated, rate=None), quality=Quality())
    channel, fixes = Channel("other", "", fix.columns, None, fix.sensor), TableView(table, rows)
    clock = clock_for(channel, Axes([channel]), fixes, case)
    if not sensor:
        if not clock:
            raise InputError("has no time column")
        try:
            return Stream(times_by_clock(fixes, clock, case, main), values)
        except InputError:
            raise InputError("has times that cannot be read") from None
    row_times = _times_by_sensor(rows, sensor, main)
    if clock and clock.own:
        with suppress(InputError):
            fix_times = times_by_clock(fixes, clock, case, main)
            if np.median(np.abs(fix_times - row_times)) < OLDEST_FIX:
                return Stream(fix_times, values)
    return Stream(row_times, values)


def fixes_between(location: Stream, first: float, last: float) -> Stream:
    """Return the fixes from the time `first` to the time `last`, both included."""
    rows = (first <= location.time) & (location.time <= last)
    return Stream(location.time[rows], location.values[rows])


def _rank(table: Table, location: Stream, main: KnownStream) -> tuple[bool, float]:
    """Return a key that is smallest for the best table of fixes.

    A table from the same device as the acceleration comes first, and then the most accurate one.
    Android's network fixes come in a table of their own, and are hundreds of metres off.
    """
    other_device = file_name(table.name).worn != file_name(main.table).worn
    accuracies = location.values[location.values[:, 2] > 0, 2]
    return other_device, np.median(accuracies) if len(accuracies) else ASSUMED_ACCURACY


def explain_absence(quality: Quality, faults: Sequence[Flag]) -> None:
    """Flag a trip that has no location, although --keep-location asked for it.

    Each of `faults` names a table or a track, and says why it was not used. Together they replace
    any cause that was flagged before.
    """
    quality.extend(faults)
    if faults:
        quality.drop(Kind.UNLOCATED)
        quality.add(Finding.LOCATION_UNUSABLE, causes=[flag.details for flag in faults])
    elif not quality.has(Kind.UNLOCATED):
        quality.add(Finding.NO_LOCATION)


def _mark_as_read(quality: Quality, table: Table, fix: FixColumns) -> None:
    """Remove the table, and its columns of fixes, from the list of what was left unread."""
    read = {table.header[index] for index in fix.columns}
    for index, unread in enumerate(quality.unread):
        if isinstance(unread, UnreadColumns) and unread.table == table.name:
            rest = [name for name in unread.columns if name not in read]
            quality.unread[index] = UnreadColumns.of(table.name, rest) if rest else table.name
    quality.unread[:] = [text for text in quality.unread if text != table.name]


def add_location(trip: Trip, tables: Sequence[Table], streams: dict[str, KnownStream]) -> None:
    """Give the trip the fixes of the best table that covers some of its time.

    A fault in the fixes is flagged, and never refuses the trip.
    """
    main = main_stream(streams)
    first, last = (trip.linear or trip.total or main.stream).time[[0, -1]]
    usable, faults = [], []
    for table in tables:
        columns = fix_columns(table.header) if table.first_row else None
        if not columns:
            continue
        sensor = next((known for known in streams.values() if known.table == table.name), None)
        try:
            location = clean_fixes(_read_fixes(table, columns, main, sensor))
            if not len(fixes_between(location, first, last).time):
                raise InputError("shares no time with the acceleration")
            usable.append((_rank(table, location, main), table, location, columns))
        except InputError as error:
            where = table.name or "the table"
            faults.append(Flag.of(Finding.FIXES_UNUSABLE, table=where, reason=str(error)))
    if not usable:
        explain_absence(trip.quality, faults)
        return
    _, table, location, columns = min(usable, key=lambda candidate: candidate[0])
    is_excerpt = any(known.from_excerpt for known in streams.values())
    trip.location = fixes_between(location, first, last) if is_excerpt else location
    main.case.record("location", "sensor", Evidence("location", "the header"))
    _mark_as_read(trip.quality, table, columns)

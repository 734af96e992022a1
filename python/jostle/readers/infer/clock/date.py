"""This module decides when a recording was made, and in which time zone."""

from typing import NamedTuple

import numpy as np

from jostle.base.flags.catalogue import Finding
from jostle.base.types import Floats
from jostle.errors import InputError
from jostle.readers.infer.clock.cells import HOUR, dates_in, unix_times, zone_of
from jostle.readers.infer.clock.columns import MOST_COMPARED, TimeColumn
from jostle.readers.infer.clock.ticks import epoch_ticks
from jostle.readers.infer.evidence import Case
from jostle.readers.infer.stated import exact_number, offset_name
from jostle.readers.infer.titles import UNIX_TIMES
from jostle.readers.parse.table import HEAD_ROWS, Form, Table, parse_texts

FARTHEST_ZONE = 15 * HOUR


class Date(NamedTuple):
    """The date at time 0 of a time axis, and where it comes from.

    `seconds` count from 1970. They are on the wall clock if `form` is that of a local date.
    """

    seconds: float
    source: str
    form: Form
    timezone: str | None = None


def _from_column(
    table: Table, column: int, clock: TimeColumn, time: Floats, case: Case
) -> Date | None:
    """Return the date that another time column gives to the axis `time`, if it gives one.

    A spreadsheet may round Unix times to 1.73E+18. They then hardly ever change, and give no date.
    """
    text = table.first_cell(column)
    cells = table.head().read([("clock", [column])], case.day_first, lenient=True)
    form, seconds = cells.form, cells.groups[0].sum(axis=1)
    if form == Form.NUMBER:
        ticks = epoch_ticks(np.nanmax(seconds))
        if not ticks:
            return None
        seconds /= float(ticks)
        if not exact_number(text) and not 0 < np.nanmax(np.diff(seconds), initial=0) < 2:
            return None
    elif ":" not in text or not form:
        return None
    else:
        try:
            dates, form = dates_in(table.head(), column, clock.others, cells, case)
        except InputError as error:
            case.quality.add(Finding.UNUSABLE_DATES, reason=str(error))
            return None
        seconds = dates.sum(axis=1)
    rows = min(len(seconds), len(time), HEAD_ROWS)
    offsets = (seconds[:rows] - time[:rows])[np.isfinite(seconds[:rows] + time[:rows])]
    if form == Form.TIME_OF_DAY or not len(offsets):
        return None
    timezone = zone_of(table, column) if form == Form.ZONED_DATE else None
    # A sensor's own clock may stand at 0 until its first report.
    usual = float(np.median(offsets[:50]))
    offset = float(offsets[0]) if abs(offsets[0] - usual) < 5 else usual
    return Date(offset, table.describe_column(column), form, timezone)


def _starts_with_date(table: Table, column: int) -> bool:
    """Return whether a column's first cell is a date, or has the size of a Unix time."""
    cells, _ = parse_texts([table.first_cell(column)])
    return bool(epoch_ticks(cells[0, 0]))


def _after_zeros(table: Table, column: int, time: Floats) -> Date | None:
    """Return the date from a Unix time that is 0 until its first report, then follows `time`."""
    if exact_number(table.first_cell(column)) != 0:
        return None
    cells = table.head().read([("clock", [column])], lenient=True).groups[0]
    rows = min(len(cells), len(time), HEAD_ROWS)
    counts, time = cells[:rows].sum(axis=1), time[:rows]
    fresh = (np.diff(counts, prepend=0) > 0) & np.isfinite(time)  # A repeated value is an old one.
    ticks = epoch_ticks(np.median(counts[fresh])) if np.count_nonzero(fresh) >= 3 else None
    if not ticks:
        return None
    low, offset, high = np.quantile(counts[fresh] / float(ticks) - time[fresh], [0.1, 0.5, 0.9])
    if high - low > 1:
        return None
    return Date(float(offset), table.describe_column(column), Form.NUMBER)


def other_dates(table: Table, clock: TimeColumn, time: Floats, case: Case) -> list[Date]:
    """Return the dates that the table's other time columns give to the axis `time`.

    A wide table has many times since boot, so the columns beyond the first few are searched for
    dates.
    """
    further = [index for index in clock.others[MOST_COMPARED:] if _starts_with_date(table, index)]
    further.sort(key=lambda index: ":" not in table.first_row[index])
    columns = (*clock.others[:MOST_COMPARED], *further[:MOST_COMPARED])
    dates = list(filter(None, (_from_column(table, i, clock, time, case) for i in columns)))
    if dates or case.stated.start is not None:
        return dates
    return list(filter(None, (_after_zeros(table, index, time) for index in columns)))


def stated_date(origin: float, first: float, case: Case) -> Date | None:
    """Return the date that the recording states, if it states one.

    `origin` is the time on the recording's clock at time 0 of the axis, and `first` is the first
    sample's time on the axis. Both are in s.
    """
    stated = case.stated
    if stated.start is None:
        return None
    shift = -first if origin and not stated.start_at_zero else origin
    form = Form.LOCAL_DATE if stated.local else Form.ZONED_DATE
    return Date(stated.start + shift, stated.where, form, stated.timezone)


def _zone_between(unix: Date, written: Date) -> str | None:
    """Return the time zone, if one moment is given both as a Unix time and on the wall clock."""
    offset = round((written.seconds - unix.seconds) / 900) * 900
    close = abs(written.seconds - unix.seconds - offset) < 30
    return offset_name(offset) if written.form == Form.LOCAL_DATE and offset and close else None


def best_date(dates: list[Date], case: Case) -> Date | None:
    """Return the first usable date as a Unix time.

    A number counts as a date only if it is recent and no written date contradicts it.
    """
    written = next((date for date in dates if date.form != Form.NUMBER), None)
    for date in dates:
        if date.form == Form.LOCAL_DATE:
            unix, timezone = unix_times(np.array([date.seconds]), date.source, case)
            return Date(float(unix[0]), date.source, Form.ZONED_DATE, timezone)
        if date.form != Form.NUMBER:
            return date
        if not UNIX_TIMES[0] < date.seconds < UNIX_TIMES[1]:
            continue
        if not written:
            return date
        if abs(written.seconds - date.seconds) < FARTHEST_ZONE:
            return date._replace(timezone=written.timezone or _zone_between(date, written))
    if any(epoch_ticks(date.seconds) == 1 for date in dates):
        case.quality.add(Finding.OTHER_EPOCH)
    return None

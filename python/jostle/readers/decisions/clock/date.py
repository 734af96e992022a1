"""Decides when a recording was made, and in which zone."""

from typing import NamedTuple

import numpy as np

from jostle.base.types import Floats
from jostle.engine.times import from_wall_clock
from jostle.errors import InputError
from jostle.readers import names
from jostle.readers.decisions.clock.cells import HOUR, dates_in, wall_zone, zone_of
from jostle.readers.decisions.clock.columns import MOST_COMPARED, Clock
from jostle.readers.decisions.clock.ticks import epoch_ticks
from jostle.readers.decisions.evidence import Case
from jostle.readers.formats.table import HEAD_ROWS, Form, Table
from jostle.readers.stated import exact_number, offset_name
from jostle.readers.titles import UNIX_TIMES

FARTHEST_ZONE = 15 * HOUR


class Date(NamedTuple):
    seconds: float  # since 1970, at time 0 of the axis
    source: str
    form: Form  # on the wall clock if it is a local date
    timezone: str | None = None


def _from_column(table: Table, column: int, clock: Clock, time: Floats, case: Case) -> Date | None:
    text = "".join(table.first_row[column : column + 1])
    cells = table.head().read([("clock", [column])], case.day_first, lenient=True)
    form, seconds = cells.form, cells.groups[0].sum(axis=1)
    if form == Form.NUMBER:
        if not (ticks := epoch_ticks(np.nanmax(seconds))):
            return None
        seconds /= float(ticks)
        # A spreadsheet rounds Unix times to 1.73E+18, and then they hardly ever move on.
        if not exact_number(text) and not 0 < np.nanmax(np.diff(seconds), initial=0) < 2:
            return None
    elif ":" not in text or not form:
        return None
    else:
        try:
            dates, form = dates_in(table.head(), column, clock.others, cells, case)
        except InputError as error:
            case.quality.flag("undated", str(error))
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
    return Date(offset, names.shown(table.header, column), form, timezone)


def other_dates(table: Table, clock: Clock, time: Floats, case: Case) -> list[Date]:
    """What the other time columns say."""
    found = (_from_column(table, i, clock, time, case) for i in clock.others[:MOST_COMPARED])
    return list(filter(None, found))


def stated_date(origin: float, first: float, case: Case) -> Date | None:
    """`origin` is time 0 on the recording's clock, and `first` the first sample's time."""
    stated = case.stated
    if stated.start is None:
        return None
    shift = origin if stated.start_at_zero else -first if origin else 0
    form = Form.LOCAL_DATE if stated.local else Form.ZONED_DATE
    return Date(stated.start + shift, stated.where, form, stated.timezone)


def _zone_between(unix: Date, written: Date) -> str | None:
    """The same moment as a Unix time and on the wall clock gives the zone."""
    offset = round((written.seconds - unix.seconds) / 900) * 900
    close = abs(written.seconds - unix.seconds - offset) < 30
    return offset_name(offset) if written.form == Form.LOCAL_DATE and offset and close else None


def best_date(dates: list[Date], case: Case) -> Date | None:
    """As a Unix time. A number is one only if it is recent and no written date contradicts it."""
    written = next((date for date in dates if date.form != Form.NUMBER), None)
    for date in dates:
        if date.form == Form.LOCAL_DATE:
            timezone = wall_zone(date.source, case)
            unix = float(from_wall_clock(np.array([date.seconds]), timezone)[0])
            return Date(unix, date.source, Form.ZONED_DATE, timezone)
        if date.form != Form.NUMBER:
            return date
        if not UNIX_TIMES[0] < date.seconds < UNIX_TIMES[1]:
            continue
        if not written:
            return date
        if abs(written.seconds - date.seconds) < FARTHEST_ZONE:
            return date._replace(timezone=written.timezone or _zone_between(date, written))
    if any(epoch_ticks(date.seconds) == 1 for date in dates):
        case.quality.flag("undated", "the clock would put it before 2000, so it has another epoch")
    return None

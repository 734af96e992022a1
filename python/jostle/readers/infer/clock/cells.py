"""This module turns dates, times of day and wrapping counters into numbers that increase."""

import re
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np

from jostle import _core
from jostle.base.flags.catalogue import Finding
from jostle.base.types import Floats
from jostle.engine.times import from_running_clock, from_wall_clock
from jostle.errors import InputError
from jostle.readers.devices.zones import check_offset
from jostle.readers.infer.evidence import Case
from jostle.readers.infer.stated import offset_from_match, offset_name
from jostle.readers.parse.table import Cells, Form, Table, parse_texts

HOUR, DAY = 3600, 86400
# These are the days before day 1 in each of Excel's calendars, in seconds since 1970.
DAY_ZERO_1900, DAY_ZERO_1904 = -25568 * DAY, -24107 * DAY
LONGEST_RUN = 60 * DAY  # A time of day that runs on past midnight stays below this.
_NAMED_OFFSET = re.compile(r"(?i:utc|gmt|[(\[]) ?([+-])(\d\d?)(?::?([0-5]\d))?(?![\d.])")


class Dates(NamedTuple):
    """A column of dates or times of day, all of one form.

    `cells` has the shape (n, 2), and holds the whole seconds and their fractions.
    """

    cells: Floats
    form: Form


def _wall_zone(name: str, case: Case) -> str:
    """Return the time zone for dates that name none. `name` is the name of their column."""
    match = _NAMED_OFFSET.search(name)
    if match and int(match[2]) <= 14:
        return offset_from_match(match)
    if "utc" in name.lower() or "gmt" in name.lower():
        return "UTC"
    timezone = case.options.timezone or case.stated.timezone
    if not timezone:
        case.quality.add(Finding.DATES_WITHOUT_ZONE)
    return timezone or "UTC"


def unix_times(wall: Floats, name: str, case: Case) -> tuple[Floats, str]:
    """Convert wall-clock times to Unix times, and return them with the zone that was used.

    `name` is the name of their column, which may state the zone.
    """
    timezone = _wall_zone(name, case)
    if case.app.keeps_offset:
        return _at_one_offset(wall, timezone, case), timezone
    unix, offset = from_running_clock(wall, timezone)
    if offset is not None:
        case.quality.add(Finding.NO_DAYLIGHT_SAVING, offset=offset_name(offset))
    return unix, timezone


def _at_one_offset(wall: Floats, timezone: str, case: Case) -> Floats:
    """Convert the times of a logger that ignores daylight saving to Unix times.

    As for the logger's binary file, the UTC offset is the stated one, or else the one at the start.
    """
    first = wall[np.isfinite(wall).argmax() :][:1]
    stated, given = case.stated.timezone, case.options.timezone
    start = float(from_wall_clock(first, stated or timezone)[0])
    offset = round(float(first[0]) - start)
    if stated and given:
        check_offset(offset, start, given, case.quality)
    return wall - offset


def zone_of(table: Table, column: int) -> str | None:
    """Return the time zone of a column of dates that state their UTC offset.

    A final Z says nothing of where the recording was made, so it gives None.
    """
    text = table.first_cell(column)
    offset = _core.utc_offset_of(text)
    placeless = not offset and not text.rstrip().endswith("00")
    return table.timezone or (None if offset is None or placeless else offset_name(offset))


def _in_one_order(table: Table, column: int, cells: Cells, case: Case) -> Floats:
    """Return the cells of a date column, with day and month in one order throughout.

    `cells` were read with the day first, unless the file or an option says otherwise. The dates are
    refused if no order fits, or if both do and nothing says which is right.
    """
    if cells.form & Form.OTHER_ORDER:
        if not case.date_order:  # Read them again, with the month first.
            cells = table.read([("clock", [column])], False, lenient=True)
        if cells.form & Form.OTHER_ORDER:
            name = table.describe_column(column)
            raise InputError(f"the dates in {name} do not all fit one --date-order")
    elif cells.form & Form.EITHER_ORDER and not case.date_order:
        days = np.unique(cells.groups[0][:, 0] // DAY)
        if all(datetime.fromtimestamp(day * DAY, UTC).day <= 12 for day in days[np.isfinite(days)]):
            raise InputError(
                f"the date {table.first_row[column]!r} may have the day or the month first; "
                "give --date-order dmy or mdy"
            )
    return cells.groups[0]


def across_midnight(seconds: Floats) -> Floats:
    """Return times of day that run on past midnight, or a spreadsheet's mm:ss.f past the hour."""
    known = np.isfinite(seconds)
    period = HOUR if seconds[known].max() < HOUR else DAY
    unwrapped = seconds.copy()
    unwrapped[known] += period * np.cumsum(np.diff(seconds[known], prepend=0) < -period / 2)
    return unwrapped


def _without_day_zero(cells: Cells) -> Cells:
    """Turn dates at the very start of a spreadsheet's calendar into times of day.

    A time of day that runs on past midnight comes out of a workbook as a date in 1900 or 1904.
    """
    seconds = cells.groups[0][:, 0]
    if not cells.form & Form.LOCAL_DATE or not np.isfinite(seconds).any():
        return cells
    dated = seconds < DAY_ZERO_1904 + LONGEST_RUN
    if not dated.any() or (seconds[~dated] > LONGEST_RUN).any():
        return cells
    earliest = seconds[dated].min()
    if cells.form & Form.TIME_OF_DAY:
        seconds[dated] -= DAY_ZERO_1904 if earliest >= DAY_ZERO_1904 else DAY_ZERO_1900
    else:
        seconds -= earliest // DAY * DAY
    return cells._replace(form=Form.TIME_OF_DAY)


def dates_in(table: Table, column: int, others: tuple[int, ...], cells: Cells, case: Case) -> Dates:
    """Return the dates or times of day in `column`, which is the first group of `cells`.

    For times of day, one of the columns in `others` may hold the date.
    """
    clock = cells.groups[0]
    if cells.form & Form.NUMBER:
        raise InputError(
            f"{table.describe_column(column)} mixes numbers with dates or times of day"
        )
    cells = _without_day_zero(cells)
    if cells.form != Form.TIME_OF_DAY:
        kind = Form.LOCAL_DATE if cells.form & Form.LOCAL_DATE else Form.ZONED_DATE
        return Dates(_in_one_order(table, column, cells, case), kind)
    for other in others:
        if parse_texts([table.first_cell(other)])[1] & Form.LOCAL_DATE:
            days = table.read([("clock", [other])], case.day_first, lenient=True)
            midnights = _in_one_order(table, other, days, case)[:, 0] // DAY * DAY
            # Where the date has moved on, the hours past 24 must not count that day again.
            clock[midnights > midnights[np.isfinite(midnights).argmax()], 0] %= DAY
            clock[:, 0] += midnights
            return Dates(clock, Form.LOCAL_DATE)
    clock[:, 0] = across_midnight(clock[:, 0])
    return Dates(clock, Form.TIME_OF_DAY)


def find_wraps(counts: Floats) -> tuple[float, Floats] | None:
    """Return the range of a binary counter that wraps, and the number of wraps before each row.

    Return None if the counter does not wrap. A logger may have divided its counts of ms or µs to
    give seconds, so fractions are tried at those scales.
    """
    if _core.increasing(counts):
        return None
    known = np.isfinite(counts)
    steps = np.diff(counts[known])
    if len(steps) < 2 or not (steps > 0).any():
        return None
    step = float(np.median(steps[steps > 0]))
    top = np.abs(counts[known]).max() * (2 if counts[known].min() < 0 else 1)
    divisors = (1e3, 1e6) if (counts[known] % 1).any() else (1,)
    for divisor in divisors:
        span = 2.0 ** np.ceil(np.log2(top * divisor + 0.5)) / divisor
        back = steps < -span / 2
        across = steps[back] + span
        usual = across <= max(20 * step, span / 64)
        if span * divisor >= 256 and span > 16 * step and back.any() and usual.mean() > 0.6:
            turns = np.zeros(len(counts))
            # A late sample from before the wrap jumps forward again.
            turns[known] = np.cumsum(np.append(0, back * 1.0 - (steps > span - 20 * step)))
            return span, turns
    return None


def counts_to_sixty(seconds: Floats) -> bool:
    """Return whether the numbers are a clock's digits, as in 135959 and then 140000."""
    steps = np.diff(seconds)
    jumps = np.flatnonzero(steps > 39.5)
    at_a_minute = (seconds[jumps] % 100 > 58.5) & (seconds[jumps + 1] % 100 < 1.5)
    return bool(at_a_minute.any() and not (seconds % 100 > 60).any())

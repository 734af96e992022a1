"""Brings a column of dates, times of day or wrapping counts to numbers that run on."""

import re
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np

from jostle import _core
from jostle.base.flags.catalogue import Finding
from jostle.base.types import Floats
from jostle.engine.times import from_running_clock, from_wall_clock
from jostle.errors import InputError
from jostle.readers import names
from jostle.readers.devices.zones import check_offset
from jostle.readers.infer.evidence import Case
from jostle.readers.infer.stated import offset_name
from jostle.readers.parse.table import Cells, Form, Table, parse_texts

HOUR, DAY = 3600, 86400
# The day before a workbook's day 1 in each of Excel's calendars, in seconds since 1970.
DAY_ZERO_1900, DAY_ZERO_1904 = -25568 * DAY, -24107 * DAY
LONGEST_RUN = 60 * DAY  # of a time of day that does not start again at midnight
_NAMED_OFFSET = re.compile(r"(?i:utc|gmt|[(\[]) ?([+-])(\d\d?)(?::?([0-5]\d))?(?![\d.])")


class Dates(NamedTuple):
    cells: Floats  # (n, 2) whole seconds and their fractions
    form: Form  # of one kind


def _wall_zone(name: str, case: Case) -> str:
    """The zone of dates that name none. `name` is their column's."""
    if (found := _NAMED_OFFSET.search(name)) and int(found[2]) <= 14:
        return f"UTC{found[1]}{int(found[2]):02}:{found[3] or '00'}"
    if "utc" in name.lower() or "gmt" in name.lower():
        return "UTC"
    if not (timezone := case.options.timezone or case.stated.timezone):
        case.quality.add(Finding.DATES_WITHOUT_ZONE)
    return timezone or "UTC"


def unix_times(wall: Floats, name: str, case: Case) -> tuple[Floats, str]:
    """Of dates that name no zone, and the zone that stood in for it. `name` is their column's."""
    timezone = _wall_zone(name, case)
    if case.app.keeps_offset:
        return _at_one_offset(wall, timezone, case), timezone
    unix, offset = from_running_clock(wall, timezone)
    if offset is not None:
        case.quality.add(Finding.NO_DAYLIGHT_SAVING, offset=offset_name(offset))
    return unix, timezone


def _at_one_offset(wall: Floats, timezone: str, case: Case) -> Floats:
    """As from a logger's own file: at the offset that it states, or else at that of its start."""
    first = wall[np.isfinite(wall).argmax() :][:1]
    stated, given = case.stated.timezone, case.options.timezone
    start = float(from_wall_clock(first, stated or timezone)[0])
    offset = round(float(first[0]) - start)
    if stated and given:
        check_offset(offset, start, given, case.quality)
    return wall - offset


def zone_of(table: Table, column: int) -> str | None:
    """Of a column of dates that name theirs. Z says nothing of where they were."""
    text = "".join(table.first_row[column : column + 1])
    offset = _core.utc_offset_of(text)
    placeless = not offset and not text.rstrip().endswith("00")
    return table.timezone or (None if offset is None or placeless else offset_name(offset))


def _in_one_order(table: Table, column: int, cells: Cells, case: Case) -> Floats:
    """`cells` were read with the day first, unless the file or an option says otherwise."""
    if cells.form & Form.OTHER_ORDER:
        if (
            case.date_order
            or (cells := table.read([("clock", [column])], False, lenient=True)).form
            & Form.OTHER_ORDER
        ):
            raise InputError(
                f"the dates in {names.shown(table.header, column)} do not all fit one --date-order"
            )
    elif cells.form & Form.EITHER_ORDER and not case.date_order:
        days = np.unique(cells.groups[0][:, 0] // DAY)
        if all(datetime.fromtimestamp(day * DAY, UTC).day <= 12 for day in days[np.isfinite(days)]):
            raise InputError(
                f"the date {table.first_row[column]!r} may have the day or the month first; "
                "give --date-order dmy or mdy"
            )
    return cells.groups[0]


def across_midnight(seconds: Floats) -> Floats:
    """Times of day start again at midnight, and a spreadsheet's mm:ss.f on the hour."""
    known = np.isfinite(seconds)
    period, unwrapped = HOUR if seconds[known].max() < HOUR else DAY, seconds.copy()
    unwrapped[known] += period * np.cumsum(np.diff(seconds[known], prepend=0) < -period / 2)
    return unwrapped


def _without_day_zero(cells: Cells) -> Cells:
    """Makes times of day of dates at the very start of a spreadsheet's calendar.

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
    """`cells` starts with the column, which holds texts. One of `others` may hold their day."""
    clock = cells.groups[0]
    if cells.form & Form.NUMBER:
        shown = names.shown(table.header, column)
        raise InputError(f"{shown} mixes numbers with dates or times of day")
    cells = _without_day_zero(cells)
    if cells.form != Form.TIME_OF_DAY:
        kind = Form.LOCAL_DATE if cells.form & Form.LOCAL_DATE else Form.ZONED_DATE
        return Dates(_in_one_order(table, column, cells, case), kind)
    for other in others:
        if parse_texts(table.first_row[other : other + 1])[1] & Form.LOCAL_DATE:
            days = table.read([("clock", [other])], case.day_first, lenient=True)
            midnights = _in_one_order(table, other, days, case)[:, 0] // DAY * DAY
            # Where the date has moved on, the hours past 24 must not count that day again.
            clock[midnights > midnights[np.isfinite(midnights).argmax()], 0] %= DAY
            clock[:, 0] += midnights
            return Dates(clock, Form.LOCAL_DATE)
    clock[:, 0] = across_midnight(clock[:, 0])
    return Dates(clock, Form.TIME_OF_DAY)


def wraps(counts: Floats) -> tuple[float, Floats] | None:
    """The range of a binary counter that starts again, and how often it has at each row."""
    if _core.increasing(counts) or np.count_nonzero(known := np.isfinite(counts)) < 3:
        return None
    steps = np.diff(counts[known])
    low, high = counts[known].min(), counts[known].max()
    if not (steps > 0).any():
        return None
    step, top = float(np.median(steps[steps > 0])), max(high, -low) * (2 if low < 0 else 1)
    # A logger may have divided its counts of ms or µs.
    for divisor in (1,) if not (counts[known] % 1).any() else (1e3, 1e6):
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
    """Whether these are a clock's digits, as in 135959 and then 140000."""
    steps = np.diff(seconds)
    jumps = np.flatnonzero(steps > 39.5)
    at_a_minute = (seconds[jumps] % 100 > 58.5) & (seconds[jumps + 1] % 100 < 1.5)
    return bool(at_a_minute.any() and not (seconds % 100 > 60).any())

"""The cells `from` and `to` of a trip list, and where they fall on a trip's time axis."""

import math
import re
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, time, timedelta
from itertools import product
from typing import Any, NamedTuple

from jostle import _core
from jostle.base.flags.catalogue import Finding
from jostle.base.flags.records import Flag
from jostle.base.zones import zone
from jostle.errors import InputError
from jostle.readers.parse.table import Form
from jostle.trip import Trip

DAY = 86400
SPREADSHEET_EPOCH = 25569  # days from its day 0 to 1970
SLACK = 60.0  # s that a watch may be off
_GROUPED = re.compile(r"[-−+]?[1-9]\d{0,2}([.,])\d{3}")  # a thousand, or one and a bit
_LAST_MARK = re.compile(r"[-−+]?[\d.,'’\s]*([.,])\d+(?:[eE][-+]?\d+)?")
_TWO_FIELDS = re.compile(r"\d+:\d\d")
_HALF_DAY = re.compile(r"[ap]\.?m", re.IGNORECASE)

SECONDS, UNIX, SERIAL = "seconds", "a date and time", "a spreadsheet's day number"
DAY_FIRST, MONTH_FIRST = "a date with the day first", "a date with the month first"
CLOCK, HOURS, MINUTES = "a time of day", "hours and minutes", "minutes and seconds"


class Reading(NamedTuple):
    kind: str
    seconds: float
    local: bool = False  # since 1970 on the wall clock


class Moment(NamedTuple):
    """A cell may be read in several ways, and only its trip tells which is meant."""

    text: str
    readings: tuple[Reading, ...]  # the likeliest first; none for an empty cell


def decimal_mark(cells: Iterable[Any], delimiter: str) -> str:
    """Empty if a cell such as 1,200 could be read either way.

    >>> decimal_mark(["1,200", "0,5"], ","), decimal_mark(["1.200"], ";")
    (',', '')
    """
    texts = [cell for cell in cells if isinstance(cell, str)]
    grouped = {found[1] for text in texts if (found := _GROUPED.fullmatch(text))}
    marks = {
        found[1] if text.count(found[1]) == 1 else ".,"[found[1] == "."]
        for text in texts
        if (found := _LAST_MARK.fullmatch(text)) and not _GROUPED.fullmatch(text)
    }
    if len(marks) == 1:
        return marks.pop()
    usual = "," if delimiter == ";" else "."
    return usual if not marks and grouped <= {usual} else ""


def _parsed(text: str, decimal: str, day_first: bool) -> tuple[float, Form]:
    line = f"0\x1f{' '.join(text.split())}\n".encode(errors="replace")
    (cells,), _, form, *_ = _core.parse_rows(line, "\x1f", decimal, day_first, 2, [("clock", [1])])
    return float(cells.sum()) if len(cells) else math.nan, Form(form)


def _of_number(number: float, unit: float | None) -> list[Reading]:
    if unit:
        return [Reading(SECONDS, number * unit)]
    serial = Reading(SERIAL, round((number - SPREADSHEET_EPOCH) * DAY, 3), True)
    others = [Reading(UNIX, number)] if number > 1e9 else [serial] if 36526 < number < 73051 else []
    return [Reading(SECONDS, number), *others]


def _of_time(text: str, seconds: float) -> list[Reading]:
    if ":" not in text:  # 90 s, 1m 30s
        return [Reading(SECONDS, seconds)]
    clock = [Reading(CLOCK, seconds)] if seconds <= DAY else []
    if _HALF_DAY.search(text):
        return clock
    if re.fullmatch(r"\d+:\d\d[.,]\d+", text):  # a stopwatch's
        return [Reading(MINUTES, seconds)]
    minutes = [Reading(MINUTES, seconds / 60)] if _TWO_FIELDS.fullmatch(text) else []
    return [*clock, Reading(HOURS, seconds), *minutes]


def _of_text(text: str, decimal: str, unit: float | None) -> list[Reading]:
    if not decimal and _GROUPED.fullmatch(text):
        raise InputError(
            f"{text!r} may have a decimal mark or a thousands separator; write it without the "
            "separator, or with more or fewer decimals"
        )
    value, form = _parsed(text, decimal, True)
    if not form or not math.isfinite(value):
        raise InputError(f"{text!r} is neither seconds, nor a time, nor a date with a time")
    if form == Form.NUMBER:
        return _of_number(value, unit)
    if form == Form.TIME_OF_DAY:
        return _of_time(text, value)
    local = bool(form & Form.LOCAL_DATE)
    if form & Form.EITHER_ORDER:
        other = _parsed(text, decimal, False)[0]
        return [Reading(DAY_FIRST, value, local), Reading(MONTH_FIRST, other, local)]
    return [Reading(UNIX, value, local)]


def moment_of(cell: Any, decimal: str, unit: float | None, date_order: str | None) -> Moment:
    """`unit` is the seconds in one unit of the column's numbers, if its header names one."""
    if isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell):
        return Moment(f"{cell:.15g}", tuple(_of_number(float(cell), unit)))
    if isinstance(cell, timedelta):
        return Moment(str(cell), (Reading(HOURS, cell.total_seconds()),))
    if isinstance(cell, datetime) and cell.year < 1905:  # a time alone, in an older workbook
        cell = cell.time()
    # A workbook stores a typed 2:30 as 02:30:00.
    text = str(cell).removesuffix(":00") if isinstance(cell, time) else str(cell)
    unwanted = {"dmy": MONTH_FIRST, "mdy": DAY_FIRST}.get(date_order or "")
    readings = _of_text(text, decimal, unit) if text else []
    return Moment(text, tuple(each for each in readings if each.kind != unwanted))


def _on_axis(reading: Reading, trip: Trip, span: tuple[float, float]) -> Iterator[float]:
    """A time of day comes round on each day of the trip, and on those before and after it."""
    if reading.kind in (SECONDS, HOURS, MINUTES):
        yield reading.seconds
    elif trip.start is not None:
        where, walls = zone(trip.timezone or "UTC"), [reading.seconds]
        if reading.kind == CLOCK:
            first, last = (int((trip.start + end) // DAY) for end in span)
            walls = [day * DAY + reading.seconds for day in range(first - 1, last + 2)]
        elif not reading.local:
            yield reading.seconds - trip.start
            return
        for wall in walls:
            clock = datetime(1970, 1, 1, tzinfo=where) + timedelta(seconds=wall)
            yield from {clock.replace(fold=fold).timestamp() - trip.start for fold in (0, 1)}


def _beyond_the_trip(asked: str, trip: Trip, span: tuple[float, float]) -> Flag:
    dates = None
    if trip.start is not None:
        where = zone(trip.timezone) if trip.timezone else UTC
        ends = (datetime.fromtimestamp(trip.start + end, where) for end in span)
        dates = [*(f"{end:%Y-%m-%d %H:%M:%S}" for end in ends), str(where)]
    return Flag.of(Finding.LIST_BEYOND_TRIP, span=span, asked=asked, ends=span, dates=dates)


class _Fit(NamedTuple):
    inside: int  # how many of its ends lie within the trip
    start: float
    end: float
    readings: tuple[Reading, ...]


def _go_together(first: Reading, second: Reading) -> bool:
    pair = {first.kind, second.kind}
    rivals = ({DAY_FIRST, MONTH_FIRST}, {CLOCK, HOURS, MINUTES}, {SECONDS, SERIAL})
    return len(pair) == 1 or not any(pair <= kinds for kinds in rivals)


def _fits(start: Moment, end: Moment, trip: Trip, span: tuple[float, float]) -> Iterator[_Fit]:
    pairs = list(
        product(
            start.readings or [Reading(SECONDS, -math.inf)],
            end.readings or [Reading(SECONDS, math.inf)],
        )
    )
    for pair in [pair for pair in pairs if _go_together(*pair)] or pairs:
        for low, high in product(*(list(_on_axis(each, trip, span)) for each in pair)):
            round_the_clock = pair[0].kind == pair[1].kind == CLOCK and high - low >= DAY - 3600
            if max(low, span[0]) < min(high, span[1]) and not round_the_clock:
                inside = sum(span[0] - SLACK <= each <= span[1] + SLACK for each in (low, high))
                yield _Fit(inside, low, high, pair)


def stretch_of(
    start: Moment, end: Moment, trip: Trip, span: tuple[float, float]
) -> tuple[float, float, list[Flag]]:
    """The stretch in seconds, and flags for what was assumed. `span` is the trip's own."""
    asked = f"from {start.text or 'the start'} to {end.text or 'the end'}"
    fits = list(_fits(start, end, trip, span))
    most = max((fit.inside for fit in fits), default=0)
    distinct: dict[tuple[float, float], _Fit] = {}
    for fit in fits:
        if fit.inside == most:
            distinct.setdefault((max(fit.start, span[0]), min(fit.end, span[1])), fit)
    if not distinct:
        raise InputError(_beyond_the_trip(asked, trip, span).details)
    best, *others = distinct.values()
    kinds, flags = {each.kind for each in best.readings}, []
    rivals = {each.kind for fit in others for each in fit.readings} - kinds
    again = any(fit.readings == best.readings for fit in others)
    if again or rivals & {DAY_FIRST, MONTH_FIRST} or (rivals and HOURS in kinds):
        advice = (
            "give the date too, or its offset from UTC"
            if again
            else "give seconds, or hours, minutes and seconds"
            if HOURS in kinds
            else "give --date-order dmy or mdy"
        )
        raise InputError(f"the trip list's {asked} fits it in more than one way; {advice}")
    if rivals and CLOCK in kinds:
        flags.append(Flag.of(Finding.LIST_BY_CLOCK, asked=asked))
    if not trip.timezone and any(each.local or each.kind == CLOCK for each in best.readings):
        flags.append(Flag.of(Finding.LIST_WITHOUT_ZONE))
    if most < bool(start.readings) + bool(end.readings):
        flags.append(_beyond_the_trip(asked, trip, span))
    return best.start, best.end, flags

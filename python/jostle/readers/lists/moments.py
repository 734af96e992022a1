"""This module reads a trip list's cells `from` and `to`, and places them on a trip's time axis.

A cell can often be read in several ways. For example, 2:30 may be a time of day, hours and minutes,
or minutes and seconds. `moment_of` keeps every reading, and `stretch_of` chooses the one that fits
the trip.

Stored stamps hash the `repr` of a `Moment`. So if you rename the two classes, their fields or the
texts of the kinds, the stretches that are already stored will look changed.
"""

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

DAY = 86400  # s
SPREADSHEET_EPOCH = 25569  # days from a spreadsheet's day 0 to 1970
TOLERANCE = 60.0  # s by which the user's watch may be wrong
_AMBIGUOUS_NUMBER = re.compile(r"[-−+]?[1-9]\d{0,2}([.,])\d{3}")  # 1,200 may mean 1200 or 1.2.
_LAST_MARK = re.compile(r"[-−+]?[\d.,'’\s]*([.,])\d+(?:[eE][-+]?\d+)?")
_AM_OR_PM = re.compile(r"[ap]\.?m", re.IGNORECASE)

SECONDS, UNIX, SERIAL = "seconds", "a date and time", "a spreadsheet's day number"
DAY_FIRST, MONTH_FIRST = "a date with the day first", "a date with the month first"
CLOCK, HOURS, MINUTES = "a time of day", "hours and minutes", "minutes and seconds"


class Reading(NamedTuple):
    """One way to read a cell. If `local`, `seconds` counts from 1970 in local time, not in UTC."""

    kind: str
    seconds: float
    local: bool = False


class Moment(NamedTuple):
    """A cell's text and its readings, with the likeliest first. An empty cell has no readings."""

    text: str
    readings: tuple[Reading, ...]


def decimal_mark(cells: Iterable[Any], delimiter: str) -> str:
    """Return the cells' decimal mark, or "" if a cell such as 1,200 could be read either way.

    >>> decimal_mark(["1,200", "0,5"], ","), decimal_mark(["1.200"], ";")
    (',', '')
    """
    marks, ambiguous = set(), set()
    for cell in cells:
        if not isinstance(cell, str):
            continue
        if match := _AMBIGUOUS_NUMBER.fullmatch(cell):
            ambiguous.add(match[1])
        elif match := _LAST_MARK.fullmatch(cell):
            other_mark = "," if match[1] == "." else "."
            # A mark that is repeated separates thousands.
            marks.add(match[1] if cell.count(match[1]) == 1 else other_mark)
    if len(marks) == 1:
        return marks.pop()
    usual = "," if delimiter == ";" else "."
    return usual if not marks and ambiguous <= {usual} else ""


def _parse(text: str, decimal: str, day_first: bool) -> tuple[float, Form]:
    """Return a cell's value and its form, from the parser that reads recordings' time columns."""
    line = f"0\x1f{' '.join(text.split())}\n".encode(errors="replace")
    (cells,), _, form, *_ = _core.parse_rows(line, "\x1f", decimal, day_first, 2, [("clock", [1])])
    return float(cells.sum()) if len(cells) else math.nan, Form(form)


def _number_readings(number: float, unit: float | None) -> list[Reading]:
    """Read a number as seconds since the start and, without a unit, perhaps also as a date."""
    if unit:
        return [Reading(SECONDS, number * unit)]
    readings = [Reading(SECONDS, number)]
    if number > 1e9:
        readings.append(Reading(UNIX, number))
    elif 36526 < number < 73051:  # A spreadsheet gives these numbers to the years 2000 to 2099.
        readings.append(Reading(SERIAL, round((number - SPREADSHEET_EPOCH) * DAY, 3), local=True))
    return readings


def _time_readings(text: str, seconds: float) -> list[Reading]:
    """Read a time that has no date. `seconds` is the value that the parser gave it."""
    if ":" not in text:  # It is a duration such as 90 s or 1m 30s.
        return [Reading(SECONDS, seconds)]
    clock = [Reading(CLOCK, seconds)] if seconds <= DAY else []
    if _AM_OR_PM.search(text):
        return clock
    if re.fullmatch(r"\d+:\d\d[.,]\d+", text):  # A stopwatch shows this form.
        return [Reading(MINUTES, seconds)]
    minutes = [Reading(MINUTES, seconds / 60)] if re.fullmatch(r"\d+:\d\d", text) else []
    return [*clock, Reading(HOURS, seconds), *minutes]


def _text_readings(text: str, decimal: str, unit: float | None) -> list[Reading]:
    """Read a text as a number, a time or a date. Raise InputError if it is none of them."""
    if not decimal and _AMBIGUOUS_NUMBER.fullmatch(text):
        raise InputError(
            f"{text!r} may have a decimal mark or a thousands separator; write it without the "
            "separator, or with more or fewer decimals"
        )
    value, form = _parse(text, decimal, day_first=True)
    if not form or not math.isfinite(value):
        raise InputError(f"{text!r} is neither seconds, nor a time, nor a date with a time")
    if form == Form.NUMBER:
        return _number_readings(value, unit)
    if form == Form.TIME_OF_DAY:
        return _time_readings(text, value)
    local = bool(form & Form.LOCAL_DATE)
    if form & Form.EITHER_ORDER:
        month_first, _ = _parse(text, decimal, day_first=False)
        return [Reading(DAY_FIRST, value, local), Reading(MONTH_FIRST, month_first, local)]
    return [Reading(UNIX, value, local)]


def moment_of(cell: Any, decimal: str, unit: float | None, date_order: str | None) -> Moment:
    """Return every reading of a cell that `date_order` allows.

    `unit` is the number of seconds in the unit that the column's header names, if it names one.
    """
    if isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell):
        return Moment(f"{cell:.15g}", tuple(_number_readings(float(cell), unit)))
    if isinstance(cell, timedelta):
        return Moment(str(cell), (Reading(HOURS, cell.total_seconds()),))
    if isinstance(cell, datetime) and cell.year < 1905:  # Old workbooks give a bare time a date.
        cell = cell.time()
    # A workbook stores a typed 2:30 as 02:30:00.
    text = str(cell).removesuffix(":00") if isinstance(cell, time) else str(cell)
    unwanted = {"dmy": MONTH_FIRST, "mdy": DAY_FIRST}.get(date_order or "")
    readings = _text_readings(text, decimal, unit) if text else []
    return Moment(text, tuple(reading for reading in readings if reading.kind != unwanted))


def _times_in_trip(reading: Reading, trip: Trip, span: tuple[float, float]) -> Iterator[float]:
    """Yield each time on the trip's time axis, in seconds, that a reading may mean.

    A time of day occurs on each day of the trip, and on the days before and after it. A local time
    occurs twice when daylight saving time ends.
    """
    if reading.kind in (SECONDS, HOURS, MINUTES):
        yield reading.seconds
    elif trip.start is not None and (reading.local or reading.kind == CLOCK):
        local_times = [reading.seconds]
        if reading.kind == CLOCK:
            first, last = (int((trip.start + end) // DAY) for end in span)
            local_times = [day * DAY + reading.seconds for day in range(first - 1, last + 2)]
        epoch = datetime(1970, 1, 1, tzinfo=zone(trip.timezone or "UTC"))
        for seconds in local_times:
            local = epoch + timedelta(seconds=seconds)
            yield from {local.replace(fold=fold).timestamp() - trip.start for fold in (0, 1)}
    elif trip.start is not None:
        yield reading.seconds - trip.start


def _beyond_the_trip(asked: str, trip: Trip, span: tuple[float, float]) -> Flag:
    """Return the flag for a stretch that reaches outside the trip."""
    dates = None
    if trip.start is not None:
        where = zone(trip.timezone) if trip.timezone else UTC
        ends = (datetime.fromtimestamp(trip.start + end, where) for end in span)
        dates = [*(f"{end:%Y-%m-%d %H:%M:%S}" for end in ends), str(where)]
    return Flag.of(Finding.LIST_BEYOND_TRIP, span=span, asked=asked, ends=span, dates=dates)


class _Fit(NamedTuple):
    """A stretch that overlaps the trip. `inside` counts its ends that lie within the trip."""

    inside: int
    start: float
    end: float
    readings: tuple[Reading, ...]


def _are_consistent(first: Reading, second: Reading) -> bool:
    """Return False if two cells of one form are read in different ways, as no user means that."""
    pair = {first.kind, second.kind}
    alternatives = ({DAY_FIRST, MONTH_FIRST}, {CLOCK, HOURS, MINUTES}, {SECONDS, SERIAL})
    return len(pair) == 1 or not any(pair <= kinds for kinds in alternatives)


def _fits(start: Moment, end: Moment, trip: Trip, span: tuple[float, float]) -> Iterator[_Fit]:
    """Yield each stretch that the two cells may mean and that overlaps the trip."""
    starts = start.readings or [Reading(SECONDS, -math.inf)]
    ends = end.readings or [Reading(SECONDS, math.inf)]
    consistent = [pair for pair in product(starts, ends) if _are_consistent(*pair)]
    for first, last in consistent or product(starts, ends):
        times = product(_times_in_trip(first, trip, span), _times_in_trip(last, trip, span))
        for low, high in times:
            is_whole_day = first.kind == last.kind == CLOCK and high - low >= DAY - 3600
            if max(low, span[0]) < min(high, span[1]) and not is_whole_day:
                inside = sum(span[0] - TOLERANCE <= t <= span[1] + TOLERANCE for t in (low, high))
                yield _Fit(inside, low, high, (first, last))


def stretch_of(
    start: Moment, end: Moment, trip: Trip, span: tuple[float, float]
) -> tuple[float, float, list[Flag]]:
    """Return the start and end of the stretch in seconds, and flags for what was assumed.

    `span` holds the trip's first and last time. The stretch with the most ends inside the trip
    is chosen. Raise InputError if none fits the trip, or if the choice would be a guess.
    """
    asked = f"from {start.text or 'the start'} to {end.text or 'the end'}"
    fits = list(_fits(start, end, trip, span))
    most_inside = max((fit.inside for fit in fits), default=0)
    distinct: dict[tuple[float, float], _Fit] = {}
    for fit in fits:
        if fit.inside == most_inside:
            distinct.setdefault((max(fit.start, span[0]), min(fit.end, span[1])), fit)
    if not distinct:
        raise InputError(_beyond_the_trip(asked, trip, span).details)
    best, *others = distinct.values()
    kinds = {reading.kind for reading in best.readings}
    rivals = {reading.kind for fit in others for reading in fit.readings} - kinds
    ambiguous = f"the trip list's {asked} fits it in more than one way"
    if any(fit.readings == best.readings for fit in others):
        raise InputError(f"{ambiguous}; give the date too, or its offset from UTC")
    if rivals and HOURS in kinds:
        raise InputError(f"{ambiguous}; give seconds, or hours, minutes and seconds")
    if rivals & {DAY_FIRST, MONTH_FIRST}:
        raise InputError(f"{ambiguous}; give --date-order dmy or mdy")
    flags = []
    if rivals and CLOCK in kinds:
        flags.append(Flag.of(Finding.LIST_BY_CLOCK, asked=asked))
    if not trip.timezone and (CLOCK in kinds or any(reading.local for reading in best.readings)):
        flags.append(Flag.of(Finding.LIST_WITHOUT_ZONE))
    if most_inside < sum(1 for moment in (start, end) if moment.readings):
        flags.append(_beyond_the_trip(asked, trip, span))
    return best.start, best.end, flags

"""This module makes a time axis from a clock, or from a sampling rate.

The cells of a time column are an (n, 2) array. Each time is the sum of its row, which keeps digits
that one float would lose. A column's `heading` is its text in the header, and its `name` is what
messages call it.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from jostle.base.flags.catalogue import Finding
from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.errors import InputError
from jostle.readers import names
from jostle.readers.infer.clock import cells as time_cells
from jostle.readers.infer.clock import counters, date, intervals, spreading
from jostle.readers.infer.clock import ticks as time_units
from jostle.readers.infer.clock.columns import MOST_COMPARED, TimeColumn
from jostle.readers.infer.clock.date import Date
from jostle.readers.infer.clock.offers import is_no_time
from jostle.readers.infer.clock.ticks import SPREADSHEET_DAYS, TICKS, format_ticks, named_ticks
from jostle.readers.infer.evidence import Case, Evidence
from jostle.readers.infer.titles import UNIX_TIMES
from jostle.readers.parse.table import Cells, Form, Table
from jostle.signal.repair import STRAY_DISTANCE

SPREADSHEET_EPOCH = 25569  # A spreadsheet gives this number to 1 January 1970.
ELAPSED_START = 60  # s. A clock that starts below this counts from the trip's start.
RATE_TOLERANCE = 0.05


class NoClockError(InputError):
    """Only a rate would give the rows their times."""


class Axis(NamedTuple):
    """The time of each row of a table, and how it was decided.

    Attributes
    ----------
    time
        The seconds after `origin`, for each row.
    clock
        A description of the clock, with its evidence.
    origin
        The seconds on the file's clock at which `time` is 0.
    date
        The Unix time at which `time` is 0, if it is known.
    column
        The name of the clock's column.
    ticks
        The clock's ticks in a second, if it is a column of numbers.
    from_rate
        The times come from a sampling rate, and not from a clock.
    """

    time: Floats
    clock: Evidence[str]
    origin: Fraction = Fraction(0)
    date: Date | None = None
    column: str = ""
    ticks: Fraction | None = None
    from_rate: bool = False


def _since_first(cells: Floats, ticks: Fraction, keep_small: bool) -> tuple[Floats, Fraction]:
    """Return the seconds since the earliest time that is not a stray one, and that time in s.

    It subtracts before it divides, so that Unix nanoseconds lose nothing. With `keep_small`, a
    clock that starts near zero keeps its own zero.
    """
    values, rests = cells.T
    known = np.isfinite(values)
    first = values.min(where=known, initial=np.inf)
    second = values.min(where=known & (values > first), initial=np.inf)
    is_rare = np.count_nonzero(values == first) < len(values) / 10
    if is_rare and second - first > STRAY_DISTANCE * ticks:
        first = second
    if keep_small and abs(first) <= ELAPSED_START * ticks:
        return values * ticks.denominator / ticks.numerator, Fraction(0)
    rest = rests[values == first].min()
    time = ((values - first) + (rests - rest)) * ticks.denominator / ticks.numerator
    return time, (Fraction(first) + Fraction(rest)) / ticks


def _unwrap(counts: Floats, name: str, case: Case) -> None:
    """Undo the wraps of a binary counter in place, and flag them. `name` is its column's."""
    if wrapped := time_cells.find_wraps(counts):
        span, turns = wrapped
        counts += span * turns
        case.quality.add(Finding.CLOCK_UNWRAPPED, column=name, limit=span)


def _with_date(axis: Axis, dates: list[Date], case: Case) -> Axis:
    """Return the axis with the best of these dates and the one that the recording states."""
    first = float(axis.time[np.isfinite(axis.time).argmax()])
    stated = date.stated_date(float(axis.origin), first, case)
    return axis._replace(date=date.best_date([*dates, stated] if stated else dates, case))


def _numbers_in(table: Table, column: int) -> Floats:
    """Read one column as numbers. A cell that is not a number gives NaN."""
    return table.read([("number", [column])], lenient=True).groups[0].ravel()


def _counted_rows(table: Table, rows: int, column: int | None, case: Case) -> Floats:
    """Return each row's place among the samples. The counter in `column` shows the lost ones."""
    places = None if column is None else counters.sample_numbers(_numbers_in(table, column))
    if column is None or places is None:
        return np.arange(rows, dtype=np.float64)
    taken = int(places.max()) + 1
    if taken > rows:
        name = table.describe_column(column)
        case.quality.add(Finding.SAMPLES_LOST, column=name, lost=taken - rows, taken=taken)
    return places


def by_rate(table: Table, rows: int, cause: str, case: Case, counter: int | None = None) -> Axis:
    """Make a time axis from the stated or given rate, or refuse the table if there is none.

    `cause` says why no clock can be used. `counter` is a column that numbers the samples, if the
    caller knows of one.
    """
    rate = case.rate
    if not rate:
        raise NoClockError(f"{cause}; give the sampling rate with --rate")
    if case.options.rate not in (None, rate.value):
        case.overrule("rate", Finding.RATE_STATED, where=rate.source, rate=rate.value)
    if counter is None:
        counter = counters.counter_column(table, case)
    time = _counted_rows(table, rows, counter, case) / rate.value
    axis = Axis(time, Evidence(f"{rate.value:g} Hz", rate.source), from_rate=True)
    return _with_date(axis, [], case)


def _by_sum(
    table: Table, clock: TimeColumn, steps: Floats, ticks: Evidence[Fraction], case: Case
) -> Axis:
    """Make a time axis by adding up time steps, each of which is the time since the row before."""
    name = table.describe_column(clock.column)
    unit = format_ticks(ticks.value)
    if not ticks.sure:
        case.quality.add(Finding.UNSURE_STEP_UNIT, column=name, unit=unit)
    steps[0] = 0
    time = np.nancumsum(steps) / float(ticks.value)
    axis = Axis(time, Evidence(f"the sum of {name}, in {unit}", ticks.source))
    return _with_date(axis, date.other_dates(table, clock, time, case), case)


def without_clock(table: Table, rows: int, case: Case) -> Axis:
    """Make a time axis for a table without a clock, from a column of time steps or from a rate.

    A stated rate is better evidence than time steps whose unit has to be guessed.
    """
    column = None if case.options.rate else intervals.interval_column(table)
    if column is not None:
        heading = table.header[column]
        steps = _numbers_in(table, column)
        clock = TimeColumn(column, "its name")
        usable = named_ticks(heading) or case.options.time_unit or not case.rate
        if usable and intervals.runs_forward(steps):  # Despite its name, it is a clock.
            return time_axis(table, clock, table.read([("clock", [column])], lenient=True), case)
        if usable and (ticks := intervals.interval_ticks(heading, steps, case)):
            return _by_sum(table, clock, steps, ticks, case)
    return by_rate(table, rows, "there is no time column", case)


def _compare_clocks(table: Table, clock: TimeColumn, ticks: Fraction, case: Case) -> None:
    """Flag each other time column that runs at another speed than the clock."""
    for other in clock.others[:MOST_COMPARED]:
        measured = time_units.span_ratio(table, clock.column, other, case)
        measured = measured or time_units.guessed_ratio(table, clock.column, other, ticks, case)
        ratio, error = measured or (1.0, np.inf)
        if error < 0.2 and abs(np.log(ratio / float(ticks))) > RATE_TOLERANCE + error:
            name, rival = table.describe_column(clock.column), table.describe_column(other)
            speed = ratio / ticks
            case.quality.add(Finding.CLOCKS_DISAGREE, column=name, other=rival, speed=speed)


def _from_numbers(table: Table, clock: TimeColumn, cells: Floats, case: Case) -> Axis:
    """Make a time axis from a column of numbers, or from the rate if they are not usable times."""
    heading, name = table.header[clock.column], table.describe_column(clock.column)
    values, rows = cells[:, 0], len(cells)
    holds_steps = intervals.holds_intervals(heading, values, case)
    if holds_steps and (step_ticks := intervals.interval_ticks(heading, values, case)):
        return _by_sum(table, clock, values, step_ticks, case)
    if not case.options.time_unit and is_no_time(heading, cells):
        if counters.sample_numbers(values) is not None:
            return by_rate(table, rows, f"{name} counts the samples", case, clock.column)
        case.quality.add(Finding.NOT_NAMED_AS_TIME, column=name)
        return by_rate(table, rows, f"{name} holds no times, going by its name", case)
    _unwrap(values, name, case)
    ticks = time_units.ticks_of(table, clock, cells, case)
    if not ticks:
        if np.nanmin(values) == np.nanmax(values):
            return _from_constant_clock(table, clock, rows, case)
        numbers_rows = values[0] in (0, 1) and (np.diff(values) == 1).all()
        if numbers_rows and not names.time_columns([heading]):
            return by_rate(table, rows, f"{name} only numbers the rows", case)
        cause = f"the unit of {name} cannot be told, so name it with --time-unit if it is a time"
        return by_rate(table, rows, cause, case)
    may_be_digits = ticks.value in TICKS.values() and ticks.value >= 1 and not named_ticks(heading)
    if may_be_digits and time_cells.counts_to_sixty(values / int(ticks.value)):
        return by_rate(table, rows, f"{name} is a clock without its colons", case)
    return _from_ticks(table, clock, cells, ticks, case)


def _from_ticks(
    table: Table, clock: TimeColumn, cells: Floats, ticks: Evidence[Fraction], case: Case
) -> Axis:
    """Make a time axis from a column of numbers whose unit has been decided."""
    name = table.describe_column(clock.column)
    unit = format_ticks(ticks.value)
    if not ticks.sure:
        case.quality.add(Finding.UNSURE_TIME_UNIT, column=name, unit=unit, evidence=ticks.source)
    _compare_clocks(table, clock, ticks.value, case)
    sources = " and ".join(dict.fromkeys((clock.source, ticks.source)))
    decided = Evidence(f"{name}, in {unit}", sources)
    first_day, last_day = SPREADSHEET_DAYS
    if ticks.value == TICKS["day"] and first_day < np.nanmedian(cells[:, 0]) < last_day:
        wall = time_cells.Dates((cells - [SPREADSHEET_EPOCH, 0]) * time_cells.DAY, Form.LOCAL_DATE)
        return _from_dates(table, clock, wall, case)._replace(clock=decided)
    time, origin = _since_first(cells, ticks.value, keep_small=True)
    dates = [Date(float(origin), name, Form.NUMBER)]
    if not (case.stated.start_at_zero and case.stated.start is not None):
        dates += date.other_dates(table, clock, time, case)
    return _with_date(Axis(time, decided, origin, ticks=ticks.value), dates, case)


def _from_constant_clock(table: Table, clock: TimeColumn, rows: int, case: Case) -> Axis:
    """Make a time axis from the rate, for a clock that never changes but may give the date."""
    name = table.describe_column(clock.column)
    axis = by_rate(table, rows, f"{name} never changes", case)
    case.quality.add(Finding.CONSTANT_CLOCK, clock=axis.clock.value, column=name)
    dates = date.other_dates(table, clock._replace(others=(clock.column,)), axis.time, case)
    return _with_date(axis, dates, case)


def _from_dates(table: Table, clock: TimeColumn, dates: time_cells.Dates, case: Case) -> Axis:
    """Make a time axis from a column of dates or times of day."""
    cells, form = dates
    name = table.describe_column(clock.column)
    timezone = time_cells.zone_of(table, clock.column) if form == Form.ZONED_DATE else None
    if form == Form.LOCAL_DATE:
        cells[:, 0], timezone = time_cells.unix_times(cells[:, 0], table.header[clock.column], case)
    time, origin = _since_first(cells, TICKS["s"], keep_small=False)
    axis = Axis(time, Evidence(name, clock.source), origin)
    if form == Form.TIME_OF_DAY or not UNIX_TIMES[0] < origin < UNIX_TIMES[1]:
        return _with_date(axis, date.other_dates(table, clock, time, case), case)
    return axis._replace(date=Date(float(origin), name, Form.ZONED_DATE, timezone))


def _add_parts(table: Table, clock: TimeColumn, cells: Floats) -> None:
    """Add to `cells`, in place, the parts of the time that stand in other columns."""
    added = table.read([("number", [index for index, _ in clock.parts])], lenient=True).groups[0]
    for part, (_, seconds) in zip(added.T, clock.parts, strict=True):
        cells[:, 1 if seconds < 1 else 0] += part * seconds
    cells[np.isnan(cells[:, 1]), 0] = np.nan
    if any(seconds > 1 for _, seconds in clock.parts):
        cells[:, 0] = time_cells.across_midnight(cells[:, 0])


def time_axis(table: Table, clock: TimeColumn, cells: Cells, case: Case) -> Axis:
    """Make a time axis from a table's clock. The first group of `cells` is the clock's column."""
    times = cells.groups[0]
    name = table.describe_column(clock.column)
    in_seconds = Evidence(f"{name}, in s", clock.source)
    if times.shape[1] == 1:  # The column was read as plain seconds since the start.
        time = times.ravel()
        dates = date.other_dates(table, clock, time, case) if case.stated.start is None else []
        return _with_date(Axis(time, in_seconds), dates, case)
    if not np.isfinite(times[:, 0]).any():
        return by_rate(table, len(times), f"{name} holds no times", case)
    if cells.form != Form.NUMBER:
        parsed = time_cells.dates_in(table, clock.column, clock.others, cells, case)
        if clock.parts:
            _add_parts(table, clock, parsed.cells)
        return _from_dates(table, clock, parsed, case)
    if not clock.parts:
        return _from_numbers(table, clock, times, case)
    _add_parts(table, clock, times)
    time, origin = _since_first(times, TICKS["s"], keep_small=False)
    dates = [Date(float(origin), name, Form.NUMBER), *date.other_dates(table, clock, time, case)]
    return _with_date(Axis(time, in_seconds, origin), dates, case)


def spread_shared_times(time: Floats, values: list[Floats], case: Case) -> Floats:
    """Return the times, with samples that share a timestamp spread out evenly.

    `values` holds the values of each sensor that uses these times.
    """
    known = slice(None) if np.isfinite(kernels.peak(time)) else np.isfinite(time)
    stamps = time[known]
    first = spreading.packet_starts(stamps, [sensor[known] for sensor in values])
    if first is None:
        return time
    spread = spreading.spread(stamps, first, case.rate.value if case.rate else None)
    if spread is None:
        if not case.rate:
            raise InputError(
                f"the timestamps are too coarse: {len(stamps)} rows have only {len(first)}; "
                "give the sampling rate with --rate"
            )
        spread = stamps[0] + np.arange(len(stamps)) / case.rate.value
    rate = 1 / kernels.median_step(spread)
    case.quality.add(Finding.SHARED_TIMES, samples=len(stamps) / len(first), rate=rate)
    time = time.copy()
    time[known] = spread
    return time


def compare_rate(time: Floats, axis: Axis, case: Case) -> None:
    """Flag a stated or given rate that the clock contradicts."""
    if not case.rate or axis.from_rate or len(time) < 3:
        return
    measured = 1 / kernels.timing(time, gap=0.25, gap_steps=5.0)[0]
    if case.options.rate and abs(measured / case.options.rate - 1) > 0.01:
        case.overrule("rate", Finding.RATE_MEASURED, rate=measured)
    stated, where = case.stated.rate, case.stated.where
    if stated and abs(measured / stated - 1) > RATE_TOLERANCE:
        case.quality.add(Finding.RATE_AGAINST_METADATA, rate=measured, where=where, stated=stated)

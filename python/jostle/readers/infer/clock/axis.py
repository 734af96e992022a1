"""Makes a time axis from a clock, or from a rate."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from jostle.base.flags.catalogue import Finding
from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.errors import InputError
from jostle.readers import names
from jostle.readers.infer.clock import cells as written
from jostle.readers.infer.clock import counters, date, intervals, spreading
from jostle.readers.infer.clock.cells import DAY
from jostle.readers.infer.clock.columns import MOST_COMPARED, Clock
from jostle.readers.infer.clock.date import Date
from jostle.readers.infer.clock.offers import is_no_time
from jostle.readers.infer.clock.ticks import (
    SPREADSHEET_DAYS,
    TICKS,
    guessed_ratio,
    named_ticks,
    span_ratio,
    spoken,
    ticks_of,
)
from jostle.readers.infer.evidence import Case, Evidence
from jostle.readers.infer.titles import UNIX_TIMES
from jostle.readers.parse.table import Cells, Form, Table
from jostle.signal.repair import STRAY_DISTANCE

SPREADSHEET_EPOCH = 25569  # days from its day 0 to 1970
ELAPSED_START = 60  # s; a clock that starts below this counts from the trip's start
RATE_TOLERANCE = 0.05


class NoClockError(InputError):
    """Only a rate would give the rows their times."""


class Axis(NamedTuple):
    time: Floats  # s after the origin, for each row
    clock: Evidence[str]
    origin: Fraction = Fraction(0)  # s on the file's clock
    date: Date | None = None  # as a Unix time
    column: str = ""  # the clock's name
    ticks: Fraction | None = None  # in a second, if it is a column of numbers
    from_rate: bool = False  # no clock was used


def _since_first(cells: Floats, ticks: Fraction, keep_small: bool) -> tuple[Floats, Fraction]:
    """Subtracts before it divides, so that Unix nanoseconds lose nothing."""
    values, rests = cells.T
    known = np.isfinite(values)
    first = values.min(where=known, initial=np.inf)
    second = values.min(where=known & (values > first), initial=np.inf)
    if (
        np.count_nonzero(values == first) < len(values) / 10
        and second - first > STRAY_DISTANCE * ticks
    ):
        first = second
    if keep_small and abs(first) <= ELAPSED_START * ticks:
        return values * ticks.denominator / ticks.numerator, Fraction(0)
    rest = rests[values == first].min()
    time = ((values - first) + (rests - rest)) * ticks.denominator / ticks.numerator
    return time, (Fraction(first) + Fraction(rest)) / ticks


def _unwrap(counts: Floats, shown: str, case: Case) -> None:
    if found := written.wraps(counts):
        counts += found[0] * found[1]
        case.quality.add(Finding.CLOCK_UNWRAPPED, column=shown, limit=found[0])


def _dated(axis: Axis, dates: list[Date], case: Case) -> Axis:
    first = float(axis.time[np.isfinite(axis.time).argmax()])
    stated = date.stated_date(float(axis.origin), first, case)
    return axis._replace(date=date.best_date([*dates, *filter(None, [stated])], case))


def _numbers_in(table: Table, column: int) -> Floats:
    return table.read([("number", [column])], lenient=True).groups[0].ravel()


def _counted_rows(table: Table, rows: int, column: int | None, case: Case) -> Floats:
    """Each row's place among the samples, where a counter shows those that were lost."""
    places = None if column is None else counters.sample_numbers(_numbers_in(table, column))
    if column is None or places is None:
        return np.arange(rows, dtype=np.float64)
    taken = int(places.max()) + 1
    if taken > rows:
        shown = names.shown(table.header, column)
        case.quality.add(Finding.SAMPLES_LOST, column=shown, lost=taken - rows, taken=taken)
    return places


def by_rate(table: Table, rows: int, cause: str, case: Case, counter: int | None = None) -> Axis:
    """`counter` is a column that numbers the samples, if the caller knows of one."""
    if not (rate := case.rate):
        raise NoClockError(f"{cause}; give the sampling rate with --rate")
    if case.options.rate not in (None, rate.value):
        case.overrule("rate", Finding.RATE_STATED, where=rate.source, rate=rate.value)
    if counter is None:
        counter = counters.counter_column(table, case)
    time = _counted_rows(table, rows, counter, case) / rate.value
    axis = Axis(time, Evidence(f"{rate.value:g} Hz", rate.source), from_rate=True)
    return _dated(axis, [], case)


def _summed(
    table: Table, clock: Clock, steps: Floats, ticks: Evidence[Fraction], case: Case
) -> Axis:
    """From the time since the row before."""
    shown, unit = names.shown(table.header, clock.column), spoken(ticks.value)
    if not ticks.sure:
        case.quality.add(Finding.UNSURE_STEP_UNIT, column=shown, unit=unit)
    steps[0] = 0
    time = np.nancumsum(steps) / float(ticks.value)
    axis = Axis(time, Evidence(f"the sum of {shown}, in {unit}", ticks.source))
    return _dated(axis, date.other_dates(table, clock, time, case), case)


def without_clock(table: Table, rows: int, case: Case) -> Axis:
    column = None if case.options.rate else intervals.interval_column(table)
    if column is not None:
        name, steps = table.header[column], _numbers_in(table, column)
        clock = Clock(column, "its name")
        # A stated rate is better evidence than a unit that is guessed.
        usable = named_ticks(name) or case.options.time_unit or not case.rate
        if usable and intervals.runs_forward(steps):  # it counts from the first row
            return time_axis(table, clock, table.read([("clock", [column])], lenient=True), case)
        if usable and (ticks := intervals.interval_ticks(name, steps, case)):
            return _summed(table, clock, steps, ticks, case)
    return by_rate(table, rows, "there is no time column", case)


def _compare_clocks(table: Table, clock: Clock, ticks: Fraction, case: Case) -> None:
    for other in clock.others[:MOST_COMPARED]:
        ratio, error = (
            span_ratio(table, clock.column, other, case)
            or guessed_ratio(table, clock.column, other, ticks, case)
            or (1.0, 1.0)
        )
        if error < 0.2 and abs(np.log(ratio / float(ticks))) > RATE_TOLERANCE + error:
            own, rival = (names.shown(table.header, index) for index in (clock.column, other))
            case.quality.add(Finding.CLOCKS_DISAGREE, column=own, other=rival, speed=ratio / ticks)


def _from_numbers(table: Table, clock: Clock, cells: Floats, case: Case) -> Axis:
    shown, rows = names.shown(table.header, clock.column), len(cells)
    name = table.header[clock.column]
    if intervals.holds_intervals(name, cells[:, 0], case) and (
        step_ticks := intervals.interval_ticks(name, cells[:, 0], case)
    ):
        return _summed(table, clock, cells[:, 0], step_ticks, case)
    if not case.options.time_unit and is_no_time(name, cells):
        if counters.sample_numbers(cells[:, 0]) is not None:
            return by_rate(table, rows, f"{shown} counts the samples", case, clock.column)
        case.quality.add(Finding.NOT_NAMED_AS_TIME, column=shown)
        return by_rate(table, rows, f"{shown} holds no times, going by its name", case)
    _unwrap(cells[:, 0], shown, case)
    if not (ticks := ticks_of(table, clock, cells, case)):
        if np.nanmin(cells[:, 0]) == np.nanmax(cells[:, 0]):
            return _coarse(table, clock, rows, case)
        numbered = cells[0, 0] in (0, 1) and (np.diff(cells[:, 0]) == 1).all()
        if numbered and not names.time_columns([name]):
            return by_rate(table, rows, f"{shown} only numbers the rows", case)
        cause = f"the unit of {shown} cannot be told, so name it with --time-unit if it is a time"
        return by_rate(table, rows, cause, case)
    unit = ticks.value
    plain = unit in TICKS.values() and unit >= 1 and not named_ticks(table.header[clock.column])
    if plain and written.counts_to_sixty(cells[:, 0] / int(unit)):
        return by_rate(table, rows, f"{shown} is a clock without its colons", case)
    if not ticks.sure:
        case.quality.add(
            Finding.UNSURE_TIME_UNIT, column=shown, unit=spoken(unit), evidence=ticks.source
        )
    _compare_clocks(table, clock, unit, case)
    sources = " and ".join(dict.fromkeys((clock.source, ticks.source)))
    decided = Evidence(f"{shown}, in {spoken(unit)}", sources)
    if (
        unit == TICKS["day"]
        and SPREADSHEET_DAYS[0] < np.nanmedian(cells[:, 0]) < SPREADSHEET_DAYS[1]
    ):
        wall = written.Dates((cells - [SPREADSHEET_EPOCH, 0]) * DAY, Form.LOCAL_DATE)
        return _from_dates(table, clock, wall, case)._replace(clock=decided)
    time, origin = _since_first(cells, unit, True)
    dates = [Date(float(origin), shown, Form.NUMBER)]
    if not (case.stated.start_at_zero and case.stated.start is not None):
        dates += date.other_dates(table, clock, time, case)
    return _dated(Axis(time, decided, origin, ticks=unit), dates, case)


def _coarse(table: Table, clock: Clock, rows: int, case: Case) -> Axis:
    """Of a clock that never moves."""
    shown = names.shown(table.header, clock.column)
    axis = by_rate(table, rows, f"{shown} never changes", case)
    case.quality.add(Finding.CONSTANT_CLOCK, clock=axis.clock.value, column=shown)
    dates = date.other_dates(table, clock._replace(others=(clock.column,)), axis.time, case)
    return _dated(axis, dates, case)


def _from_dates(table: Table, clock: Clock, dates: written.Dates, case: Case) -> Axis:
    (cells, form), shown = dates, names.shown(table.header, clock.column)
    timezone = written.zone_of(table, clock.column) if form == Form.ZONED_DATE else None
    if form == Form.LOCAL_DATE:
        cells[:, 0], timezone = written.unix_times(cells[:, 0], table.header[clock.column], case)
    time, origin = _since_first(cells, TICKS["s"], False)
    axis = Axis(time, Evidence(shown, clock.source), origin)
    if form == Form.TIME_OF_DAY or not UNIX_TIMES[0] < origin < UNIX_TIMES[1]:
        return _dated(axis, date.other_dates(table, clock, time, case), case)
    return axis._replace(date=Date(float(origin), shown, Form.ZONED_DATE, timezone))


def _with_parts(table: Table, clock: Clock, cells: Floats) -> None:
    added = table.read([("number", [index for index, _ in clock.parts])], lenient=True).groups[0]
    for part, (_, seconds) in zip(added.T, clock.parts, strict=True):
        cells[:, int(seconds < 1)] += part * seconds
    cells[np.isnan(cells[:, 1]), 0] = np.nan
    if any(seconds > 1 for _, seconds in clock.parts):
        cells[:, 0] = written.across_midnight(cells[:, 0])


def time_axis(table: Table, clock: Clock, cells: Cells, case: Case) -> Axis:
    """`cells` starts with the clock's column."""
    times, shown = cells.groups[0], names.shown(table.header, clock.column)
    if times.shape[1] == 1:  # seconds since the start, as they stand
        axis = Axis(times.ravel(), Evidence(f"{shown}, in s", clock.source))
        undated = case.stated.start is None
        return _dated(
            axis, date.other_dates(table, clock, axis.time, case) if undated else [], case
        )
    if not np.isfinite(times[:, 0]).any():
        return by_rate(table, len(times), f"{shown} holds no times", case)
    if cells.form != Form.NUMBER:
        dates = written.dates_in(table, clock.column, clock.others, cells, case)
        if clock.parts:
            _with_parts(table, clock, dates.cells)
        return _from_dates(table, clock, dates, case)
    if clock.parts:
        _with_parts(table, clock, times)
        time, origin = _since_first(times, TICKS["s"], False)
        dates_found = [Date(float(origin), shown, Form.NUMBER)]
        dates_found += date.other_dates(table, clock, time, case)
        return _dated(
            Axis(time, Evidence(f"{shown}, in s", clock.source), origin), dates_found, case
        )
    return _from_numbers(table, clock, times, case)


def apart(time: Floats, values: list[Floats], case: Case) -> Floats:
    """The times, with samples that share one spread out."""
    known = slice(None) if np.isfinite(kernels.peak(time)) else np.isfinite(time)
    if (first := spreading.groups_of(time[known], [each[known] for each in values])) is None:
        return time
    rows, rate = len(time[known]), case.rate
    spread = spreading.spread(time[known], first, rate.value if rate else None)
    if spread is None:
        if not rate:
            raise InputError(
                f"the timestamps are too coarse: {rows} rows have only {len(first)}; "
                "give the sampling rate with --rate"
            )
        spread = time[known][0] + np.arange(rows) / rate.value
    case.quality.add(
        Finding.SHARED_TIMES, samples=rows / len(first), rate=1 / kernels.median_step(spread)
    )
    time = time.copy()
    time[known] = spread
    return time


def compare_rate(time: Floats, axis: Axis, case: Case) -> None:
    """Flags a stated rate that the clock contradicts."""
    if not case.rate or axis.from_rate or len(time) < 3:
        return
    found = 1 / kernels.timing(time, 0.25, 5.0)[0]
    if case.options.rate and abs(found / case.options.rate - 1) > 0.01:
        case.overrule("rate", Finding.RATE_MEASURED, rate=found)
    if case.stated.rate and abs(found / case.stated.rate - 1) > RATE_TOLERANCE:
        case.quality.add(
            Finding.RATE_AGAINST_METADATA,
            rate=found,
            where=case.stated.where,
            stated=case.stated.rate,
        )

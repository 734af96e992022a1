"""This module decides the unit of a clock that is a column of numbers.

A unit is given as its ticks in a second, so milliseconds are 1000.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from jostle.base.flags.catalogue import Finding
from jostle.base.types import Floats
from jostle.readers import names
from jostle.readers.infer.clock.cells import DAY, HOUR
from jostle.readers.infer.clock.columns import MOST_COMPARED, TimeColumn, first_times
from jostle.readers.infer.evidence import Case, Evidence, evidence_if_known
from jostle.readers.parse.table import Form, Table

TICKS = {"s": Fraction(1), "ms": Fraction(10**3), "us": Fraction(10**6), "ns": Fraction(10**9)}
TICKS |= {"min": Fraction(1, 60), "h": Fraction(1, HOUR), "day": Fraction(1, DAY)}
EPOCH_TIMES = (6e8, 5e9)  # s. This covers our century, from 1970 or from a maker's later epoch.
SPREADSHEET_DAYS = (30_000, 80_000)  # These are the years 1982 to 2119.
USUAL_STEPS = (0.0015, 0.11)  # A time step in this range is surely in seconds.
# The crystal of a hardware clock ticks at a power of two or of ten, in Hz.
_CRYSTALS = [Fraction(2**power) for power in range(10, 25)] + [Fraction(10**n) for n in range(11)]


class TimeSteps(NamedTuple):
    """The time steps of a clock, in its own ticks.

    Attributes
    ----------
    step
        The median interval between one time and the next that differs.
    per_row
        The mean interval between rows, without the gaps.
    middle
        The median time.
    """

    step: float
    per_row: float
    middle: float

    @classmethod
    def of(cls, cells: Floats) -> "TimeSteps | None":
        """Measure the time steps of a column's (n, 2) cells. Return None if it never rises."""
        known = cells[np.isfinite(cells[:, 0])]
        if (np.diff(known[:5000, 0]) < 0).any():
            known = known[np.argsort(known[:, 0], kind="stable")]
        known = known[:50_000]
        steps = np.diff(known, axis=0).sum(axis=1)
        rises = np.flatnonzero(steps > 0)
        if not len(rises):
            return None
        step = float(np.median(steps[rises]))
        # The rows before the first rise and after the last are only part of a tick.
        inner = steps[rises[0] + 1 : rises[-1] + 1] if len(rises) > 1 else steps
        usual = max(2.5 * step, float(np.quantile(steps[rises], 0.98)))
        return cls(step, float(inner[inner <= usual].mean()), float(np.median(known[:, 0])))


def format_ticks(ticks: Fraction) -> str:
    """Return the name of a unit of time, such as "ms" or "ticks of 32768 Hz"."""
    name = next((unit for unit in TICKS if TICKS[unit] == ticks), None)
    return name or f"ticks of {float(ticks):.6g} Hz"


def named_ticks(name: str) -> Fraction | None:
    """Return the unit of time that a column's name states, if it states one."""
    return TICKS.get(names.split_unit(name)[1] or names.unit_named(name) or "")


def epoch_ticks(value: float) -> Fraction | None:
    """Return the unit in which `value` is a recent date, counted from an epoch such as 1970."""
    low, high = EPOCH_TIMES
    return next((n for n in TICKS.values() if n >= 1 and low < value / n < high), None)


def by_size(steps: TimeSteps) -> Evidence[Fraction] | None:
    """Return the unit if the times have the size of Unix times or of a spreadsheet's dates."""
    ticks = epoch_ticks(steps.middle)
    if ticks and 5e-5 < steps.per_row / ticks < 1.5:
        return Evidence(ticks, "the size of Unix times")
    if steps.per_row < 5e-5 and SPREADSHEET_DAYS[0] < steps.middle < SPREADSHEET_DAYS[1]:
        return Evidence(TICKS["day"], "the size of a spreadsheet's dates")
    return None


def by_steps(steps: TimeSteps) -> Evidence[Fraction] | None:
    """Guess the unit from the time steps.

    That is possible because units are a thousand apart, and motion is sampled at about 1.5 to 500
    Hz.
    """
    step = steps.per_row if steps.per_row < 0.5 * steps.step else steps.step
    if 5e-5 <= step < 0.67:
        return Evidence(TICKS["s"], "its steps", USUAL_STEPS[0] < step < USUAL_STEPS[1])
    ticks = next((n for n in TICKS.values() if n > 1 and 0.0015 < step / n < 0.67), None)
    return evidence_if_known(ticks, "its steps", False)


def _first_near(ticks: float, choices: list[Fraction], within: float) -> Fraction | None:
    """Return the first choice that differs from `ticks` by less than the log ratio `within`."""
    return next((choice for choice in choices if abs(np.log(ticks / choice)) < within), None)


def _first_steps(table: Table, column: int) -> TimeSteps | None:
    """Measure the time steps in the first rows of a column."""
    return TimeSteps.of(table.head().read([("clock", [column])], lenient=True).groups[0])


def span_ratio(
    table: Table, column: int, other: int, case: Case, ticks: Fraction | None = None
) -> tuple[float, float] | None:
    """Return the ticks of `column` in a second of the column `other`, and their relative error.

    `ticks` is the unit of `other`. By default its name or its size has to tell that. Return None if
    the columns cannot be compared.
    """
    seconds, form = first_times(table, other, case)
    if form == Form.NUMBER:
        ticks = ticks or named_ticks(table.header[other])
        if not ticks:
            steps = _first_steps(table, other)
            sized = by_size(steps) if steps else None
            if not sized:
                return None
            ticks = sized.value
        seconds = seconds / float(ticks)
    both = np.column_stack([first_times(table, column, case)[0], seconds])
    steps_of_both = np.diff(both[np.isfinite(both).all(axis=1)], axis=0)
    spans = steps_of_both.sum(axis=0)
    if (steps_of_both < 0).any() or not spans.all():
        return None
    return float(spans[0] / spans[1]), float((steps_of_both.max(axis=0) / spans).sum())


def guessed_ratio(
    table: Table, column: int, other: int, ticks: Fraction, case: Case
) -> tuple[float, float] | None:
    """Return what `span_ratio` does, for a column `other` whose unit has to be guessed.

    `ticks` is the unit of `column`. Return None if the frequency of some crystal makes both agree.
    """
    steps = _first_steps(table, other)
    guess = by_steps(steps) if steps else None
    measured = span_ratio(table, column, other, case, guess.value) if guess else None
    if not guess or not measured:
        return None
    ratio, error = measured
    return None if _first_near(guess.value * ticks / ratio, _CRYSTALS, 0.03 + error) else measured


def _by_other_clock(table: Table, clock: TimeColumn, case: Case) -> Evidence[Fraction] | None:
    """Return the unit in which the clock keeps pace with another time column."""
    for other in clock.others[:MOST_COMPARED]:
        ratio, error = span_ratio(table, clock.column, other, case) or (0, np.inf)
        ticks = _first_near(ratio, list(TICKS.values()), 0.05 + error) if error < 0.7 else None
        if error < 0.05:
            ticks = _first_near(ratio, _CRYSTALS[::-1], 0.005 + error) or ticks
        if ticks:
            return Evidence(ticks, table.describe_column(other))
    return None


def _by_rate(steps: TimeSteps, rate: Evidence[float]) -> Evidence[Fraction]:
    """Return the unit that gives the stated rate.

    A nominal rate is seldom the true one. So a usual unit that nearly fits is preferred, which
    keeps the file's own time steps.
    """
    ticks = steps.per_row * rate.value
    source = f"a rate of {rate.value:g} Hz from {rate.source}"
    if exact := _first_near(ticks, [*TICKS.values(), *_CRYSTALS], 0.005):
        return Evidence(exact, source)
    if near := _first_near(ticks, list(TICKS.values()), 0.3) or _first_near(ticks, _CRYSTALS, 0.03):
        return Evidence(near, source)
    guess = by_steps(steps)
    if guess and guess.sure:
        return guess
    if steps.step == 1 < steps.per_row:  # The column counts the samples, and some were lost.
        return Evidence(Fraction(rate.value), source, False)
    return Evidence(Fraction(ticks), source, False)


def ticks_of(
    table: Table, clock: TimeColumn, cells: Floats, case: Case
) -> Evidence[Fraction] | None:
    """Decide the clock's unit, or return None if nothing tells it.

    The header or a sure fact about the app comes first, unless it is implausible, as is
    "Timestamp (ms)" above nanoseconds. Then comes --time-unit, and then what the values show.
    """
    name = table.header[clock.column]
    steps = TimeSteps.of(cells)
    fact = case.fact("ticks") if names.bare_key(name) == case.app.clock else None
    by_app = Evidence(Fraction(fact.value), fact.source, fact.sure) if fact else None
    option = evidence_if_known(TICKS.get(case.options.time_unit or ""), "--time-unit")
    in_header = evidence_if_known(named_ticks(name), "the header")
    stated = in_header or (by_app if fact and fact.sure else None)
    sized = by_size(steps) if steps else None
    if stated and _is_implausible(steps, stated.value):
        if sized and not option:
            return Evidence(sized.value, f"{sized.source}, against the header", False)
        return option or stated
    if stated:
        if option and option.value != stated.value:
            case.overrule("time_unit", Finding.TIME_UNIT_UNUSED, unit=format_ticks(stated.value))
        return stated
    if option or not steps:
        return option
    return (
        sized
        or _by_other_clock(table, clock, case)
        or (_by_rate(steps, case.rate) if case.rate else None)
        or (by_app if by_app and not _is_implausible(steps, by_app.value) else None)
        or by_steps(steps)
    )


def _is_implausible(steps: TimeSteps | None, ticks: Fraction) -> bool:
    """Return whether this unit would give a sampling rate at which no motion is recorded."""
    return bool(steps and not 2e-5 < steps.per_row / ticks < 1.5)

"""Decides the unit of a clock that is a column of numbers, as its ticks in a second."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from jostle.base.flags.catalogue import Finding
from jostle.base.types import Floats
from jostle.readers import names
from jostle.readers.infer.clock.cells import DAY, HOUR
from jostle.readers.infer.clock.columns import MOST_COMPARED, Clock, head_of
from jostle.readers.infer.evidence import Case, Evidence, told_by
from jostle.readers.parse.table import Form, Table

TICKS = {
    **{unit: Fraction(1000**power) for power, unit in enumerate(("s", "ms", "us", "ns"))},
    **{"min": Fraction(1, 60), "h": Fraction(1, HOUR), "day": Fraction(1, DAY)},
}
EPOCH_TIMES = (6e8, 5e9)  # s; this century since 1970, and since the later epochs of some makers
SPREADSHEET_DAYS = (30_000, 80_000)  # the years 1982 to 2119
USUAL_STEPS = (0.0015, 0.11)  # s; a step in this range needs no other evidence of being seconds
_CRYSTALS = [Fraction(2**power) for power in range(10, 25)] + [Fraction(10**n) for n in range(11)]


class Steps(NamedTuple):
    """In ticks."""

    step: float  # between one time and the next that differs
    per_row: float  # the mean, without gaps
    middle: float  # a typical time

    @classmethod
    def of(cls, cells: Floats) -> "Steps | None":
        known = cells[np.isfinite(cells[:, 0])]
        if (np.diff(known[:5000, 0]) < 0).any():
            known = known[np.argsort(known[:, 0], kind="stable")]
        known = known[:50_000]
        steps = np.diff(known, axis=0).sum(axis=1)
        if not len(rises := np.flatnonzero(steps > 0)):
            return None
        step = float(np.median(steps[rises]))
        # The rows before the first rise and after the last are only part of a tick.
        inner = steps[rises[0] + 1 : rises[-1] + 1] if len(rises) > 1 else steps
        usual = max(2.5 * step, float(np.quantile(steps[rises], 0.98)))
        return cls(step, float(inner[inner <= usual].mean()), float(np.median(known[:, 0])))


def spoken(ticks: Fraction) -> str:
    name = next((unit for unit, each in TICKS.items() if each == ticks), None)
    return name or f"ticks of {float(ticks):.6g} Hz"


def named_ticks(name: str) -> Fraction | None:
    return TICKS.get(names.split_unit(name)[1] or names.unit_named(name) or "")


def epoch_ticks(value: float) -> Fraction | None:
    """The unit in which a time is so many years after an epoch."""
    return next(
        (n for n in TICKS.values() if n >= 1 and EPOCH_TIMES[0] < value / n < EPOCH_TIMES[1]), None
    )


def by_size(steps: Steps) -> Evidence[Fraction] | None:
    if (ticks := epoch_ticks(steps.middle)) and 5e-5 < steps.per_row / ticks < 1.5:
        return Evidence(ticks, "the size of Unix times")
    if steps.per_row < 5e-5 and SPREADSHEET_DAYS[0] < steps.middle < SPREADSHEET_DAYS[1]:
        return Evidence(TICKS["day"], "the size of a spreadsheet's dates")
    return None


def by_steps(steps: Steps) -> Evidence[Fraction] | None:
    """Units are a thousand apart, and motion is sampled at 1.5 to 500 Hz or so."""
    step = steps.per_row if steps.per_row < 0.5 * steps.step else steps.step
    if 5e-5 <= step < 0.67:
        return Evidence(TICKS["s"], "its steps", USUAL_STEPS[0] < step < USUAL_STEPS[1])
    ticks = next((n for n in TICKS.values() if n > 1 and 0.0015 < step / n < 0.67), None)
    return told_by(ticks, "its steps", False)


def _nearest(ticks: float, choices: list[Fraction], within: float) -> Fraction | None:
    return next((each for each in choices if abs(np.log(ticks / each)) < within), None)


def span_ratio(
    table: Table, column: int, other: int, case: Case, ticks: Fraction | None = None
) -> tuple[float, float] | None:
    """Ticks of `column` in a second of `other`, and how far that may be off as a share.

    `ticks` are those of `other`, if its name and size are not to tell them.
    """
    seconds, form = head_of(table, other, case)
    if form == Form.NUMBER:
        ticks = ticks or named_ticks(table.header[other])
        cells = table.head().read([("clock", [other])], lenient=True).groups[0]
        if not ticks and (steps := Steps.of(cells)) and (sized := by_size(steps)):
            ticks = sized.value
        if not ticks:
            return None
        seconds = seconds / float(ticks)
    both = np.column_stack([head_of(table, column, case)[0], seconds])
    steps_of_both = np.diff(both[np.isfinite(both).all(axis=1)], axis=0)
    spans = steps_of_both.sum(axis=0)
    if (steps_of_both < 0).any() or not spans.all():
        return None
    return float(spans[0] / spans[1]), float((steps_of_both.max(axis=0) / spans).sum())


def guessed_ratio(
    table: Table, column: int, other: int, ticks: Fraction, case: Case
) -> tuple[float, float] | None:
    """As `span_ratio`, for an `other` of unknown unit. None if some crystal makes both agree."""
    steps = Steps.of(table.head().read([("clock", [other])], lenient=True).groups[0])
    if not steps or not (guess := by_steps(steps)):
        return None
    if not (found := span_ratio(table, column, other, case, guess.value)):
        return None
    agree = _nearest(guess.value * ticks / found[0], _CRYSTALS, 0.03 + found[1])
    return None if agree else found


def _by_other_clock(table: Table, clock: Clock, case: Case) -> Evidence[Fraction] | None:
    for other in clock.others[:MOST_COMPARED]:
        ratio, error = span_ratio(table, clock.column, other, case) or (0, np.inf)
        ticks = _nearest(ratio, list(TICKS.values()), 0.05 + error) if error < 0.7 else None
        if error < 0.05:
            ticks = _nearest(ratio, _CRYSTALS[::-1], 0.005 + error) or ticks
        if ticks:
            return Evidence(ticks, names.shown(table.header, other))
    return None


def _by_rate(steps: Steps, rate: Evidence[float]) -> Evidence[Fraction]:
    """A nominal rate is seldom the true one, so a unit that nearly fits keeps the file's steps."""
    ticks, guess = steps.per_row * rate.value, by_steps(steps)
    source = f"a rate of {rate.value:g} Hz from {rate.source}"
    if exact := _nearest(ticks, [*TICKS.values(), *_CRYSTALS], 0.005):
        return Evidence(exact, source)
    if near := _nearest(ticks, list(TICKS.values()), 0.3) or _nearest(ticks, _CRYSTALS, 0.03):
        return Evidence(near, source)
    if guess and guess.sure:
        return guess
    if steps.step == 1 < steps.per_row:  # it counts the samples, and some of them were lost
        return Evidence(Fraction(rate.value), source, False)
    return Evidence(Fraction(ticks), source, False)


def ticks_of(table: Table, clock: Clock, cells: Floats, case: Case) -> Evidence[Fraction] | None:
    name, steps, given = table.header[clock.column], Steps.of(cells), case.option("time_unit")
    maker = case.fact("ticks") if names.bare_key(name) == case.app.clock else None
    maker = maker and Evidence(Fraction(maker.value), maker.source, maker.sure)
    option = given and Evidence(TICKS[given.value], given.source)
    stated = told_by(named_ticks(name), "the header") or (maker if maker and maker.sure else None)
    sized = by_size(steps) if steps else None
    if stated and _absurd(steps, stated.value):  # as "Timestamp (ms)" above nanoseconds
        against = sized and Evidence(sized.value, f"{sized.source}, against the header", False)
        return option or against or stated
    if stated:
        if option and option.value != stated.value:
            case.overrule("time_unit", Finding.TIME_UNIT_UNUSED, unit=spoken(stated.value))
        return stated
    if option or not steps:
        return option
    return (
        sized
        or _by_other_clock(table, clock, case)
        or (_by_rate(steps, case.rate) if case.rate else None)
        or (maker if maker and not _absurd(steps, maker.value) else None)
        or by_steps(steps)
    )


def _absurd(steps: Steps | None, ticks: Fraction) -> bool:
    return bool(steps and not 2e-5 < steps.per_row / ticks < 1.5)

"""Columns that hold the time since the row before, in place of a clock."""

import re
from fractions import Fraction

import numpy as np

from jostle.base.types import Floats
from jostle.readers import names
from jostle.readers.infer.clock.ticks import TICKS, Steps, by_steps, named_ticks
from jostle.readers.infer.evidence import Case, Evidence, told_by
from jostle.readers.parse.table import HEAD_ROWS, Table

LONGEST_UNNAMED = 0.25  # s; longer steps are believed only of a column that is named as steps
_NAME = re.compile(
    r"^(?:[dδ]t|delta(?:de)?t(?:ime|s)?|timedelta|time(?:step|diff(?:erence)?)"
    r"|(?:time|sampl(?:e|ing))?interval)$|time.*(?:previous|last)"
)


def interval_column(table: Table) -> int | None:
    """The first column whose name says that it holds steps."""
    found = (i for i, name in enumerate(table.header) if _NAME.search(names.bare_key(name)))
    return next(found, None)


def runs_forward(values: Floats) -> bool:
    """Whether these are a clock's times. Steps go down as often as up, or stay as they are."""
    changes = np.diff(values[np.isfinite(values)][1:])
    rises, falls = int(np.count_nonzero(changes > 0)), int(np.count_nonzero(changes < 0))
    return rises > max(4, 10 * falls, len(changes) / 100)


def interval_ticks(name: str, steps: Floats, case: Case) -> Evidence[Fraction] | None:
    """The unit of a column of steps. None if they cannot be steps, or nothing tells their unit."""
    if np.nanmin(steps[1:], initial=0) < 0 or not np.nansum(steps[1:]) or runs_forward(steps):
        return None
    given = TICKS.get(case.options.time_unit or "")
    stated = told_by(named_ticks(name), "the header") or told_by(given, "--time-unit")
    if stated:
        return stated
    usual = float(np.median(steps[1:][steps[1:] > 0]))
    return by_steps(Steps(usual, float(np.nanmean(steps[1:])), 0))


def holds_intervals(name: str, values: Floats, case: Case) -> bool:
    """Whether the column that was chosen as the clock holds steps, by its name or its values."""
    head = values[1:HEAD_ROWS][np.isfinite(values[1:HEAD_ROWS])]
    if len(head) < 10 or runs_forward(head) or runs_forward(-head):
        return False
    if not (ticks := interval_ticks(name, values, case)):
        return False
    varies = head.min() < head.max()
    if _NAME.search(names.bare_key(name)):
        return varies or not case.rate
    low, usual, high = np.quantile(head, [0.25, 0.5, 0.75])
    changes = np.diff(head)
    scatters = min(np.count_nonzero(changes > 0), np.count_nonzero(changes < 0)) > 2
    # An axis may stay near one value too, but seldom in whole numbers.
    believable = ticks.sure or not (head % 1).any()
    steady = high - low <= 0.5 * usual and 0 < usual / ticks.value < LONGEST_UNNAMED
    return bool(scatters and believable and steady)

"""This module recognises columns of time steps, which hold the time since the row before."""

import re
from fractions import Fraction

import numpy as np

from jostle.base.types import Floats
from jostle.readers import names
from jostle.readers.infer.clock.ticks import TICKS, TimeSteps, by_steps, named_ticks
from jostle.readers.infer.evidence import Case, Evidence
from jostle.readers.parse.table import HEAD_ROWS, Table

LONGEST_UNNAMED = 0.25  # s. Longer time steps count only in a column that is named as such.
_NAME = re.compile(
    r"^(?:[dδ]t|delta(?:de)?t(?:ime|s)?|timedelta|time(?:step|diff(?:erence)?)"
    r"|(?:time|sampl(?:e|ing))?interval)$|time.*(?:previous|last)"
)


def interval_column(table: Table) -> int | None:
    """Return the first column whose name says that it holds time steps."""
    named = (i for i, name in enumerate(table.header) if _NAME.search(names.bare_key(name)))
    return next(named, None)


def runs_forward(values: Floats) -> bool:
    """Return whether the values rise like a clock. Time steps fall as often as they rise."""
    changes = np.diff(values[np.isfinite(values)][1:])
    rises, falls = int(np.count_nonzero(changes > 0)), int(np.count_nonzero(changes < 0))
    return rises > max(4, 10 * falls, len(changes) / 100)


def interval_ticks(name: str, steps: Floats, case: Case) -> Evidence[Fraction] | None:
    """Return the unit of a column of time steps, as its ticks in a second.

    Return None if the values cannot be time steps, or if nothing tells their unit.
    """
    if np.nanmin(steps[1:], initial=0) < 0 or not np.nansum(steps[1:]) or runs_forward(steps):
        return None
    if ticks := named_ticks(name):
        return Evidence(ticks, "the header")
    if ticks := TICKS.get(case.options.time_unit or ""):
        return Evidence(ticks, "--time-unit")
    usual = float(np.median(steps[1:][steps[1:] > 0]))
    return by_steps(TimeSteps(usual, float(np.nanmean(steps[1:])), 0))


def holds_intervals(name: str, values: Floats, case: Case) -> bool:
    """Return whether the chosen clock really holds time steps, going by its name or its values."""
    head = values[1:HEAD_ROWS][np.isfinite(values[1:HEAD_ROWS])]
    if len(head) < 10 or runs_forward(head) or runs_forward(-head):
        return False
    ticks = interval_ticks(name, values, case)
    if not ticks:
        return False
    if _NAME.search(names.bare_key(name)):
        return bool(head.min() < head.max()) or not case.rate
    low, usual, high = np.quantile(head, [0.25, 0.5, 0.75])
    changes = np.diff(head)
    scatters = min(np.count_nonzero(changes > 0), np.count_nonzero(changes < 0)) > 2
    # An axis may stay near one value too, but seldom in whole numbers.
    believable = ticks.sure or not (head % 1).any()
    steady = high - low <= 0.5 * usual and 0 < usual / ticks.value < LONGEST_UNNAMED
    return bool(scatters and believable and steady)

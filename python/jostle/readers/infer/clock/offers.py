"""This module judges whether a column that is not named as a time would make a good clock."""

import re

import numpy as np

from jostle.base.types import Floats
from jostle.readers import names
from jostle.readers.infer.clock.counters import is_counter, sample_numbers
from jostle.readers.infer.clock.ticks import TimeSteps, by_size, by_steps
from jostle.readers.parse.table import HEAD_ROWS, Form, Table

MOST_UNEVEN = 0.15  # This bounds the time steps' interquartile range, relative to their median.
_NO_TIME = re.compile(
    r"len(gth)?|dist(ance)?|odo(meter)?|mileage|chainage|k?m|met(er|re)s?|pos(ition)?|depth|height"
    r"|alt(itude)?|elevation|lat(itude)?|lon(g|gitude)?|lng|speed|temp(erature)?|steps|row|line"
)


def _is_named_otherwise(name: str) -> bool:
    """Return whether a column's name says that it holds a distance, a count or the like."""
    bare, unit = names.split_unit(name)
    if names.time_columns([name]) or unit in ("min", "h", "day"):
        return False
    return unit == "other" or is_counter(name) or any(map(_NO_TIME.fullmatch, names.words_of(bare)))


def _is_even(times: Floats, steps: TimeSteps) -> bool:
    """Return whether the time steps are even. Those of a clock in whole ticks may differ by one."""
    rises = np.diff(times.sum(axis=1))
    if not (rises > 0).any():
        return False
    low, high = np.quantile(rises[rises > 0], [0.25, 0.75])
    rounding = 0 if (times[:, 0] % 1 > 0).any() else 1
    return bool(high - low <= MOST_UNEVEN * steps.step + rounding)


def would_be_clock(table: Table, column: int) -> bool:
    """Return whether a column that runs forward has dates, or even time steps in some unit.

    Row numbers do not qualify, because their time step of 1 fits no unit.
    """
    cells = table.head().read([("clock", [column])], lenient=True)
    if cells.form != Form.NUMBER:
        return not cells.form & Form.NUMBER
    times = cells.groups[0][:HEAD_ROWS]
    steps = None if _is_named_otherwise(table.header[column]) else TimeSteps.of(times)
    if not steps:
        return False
    return bool(by_size(steps) or (by_steps(steps) and _is_even(times, steps)))


def is_no_time(name: str, cells: Floats) -> bool:
    """Return whether a column is named as a count or a distance, and its values agree."""
    steps = TimeSteps.of(cells) if _is_named_otherwise(name) else None
    if not steps or by_size(steps):
        return False
    if steps.step == 1:
        return sample_numbers(cells[:, 0]) is not None
    return not is_counter(name) and not _is_even(cells[:HEAD_ROWS], steps)

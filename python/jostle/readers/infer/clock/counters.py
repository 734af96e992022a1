"""This module reads columns that number the samples, and so show which samples were lost."""

import re

import numpy as np

from jostle.base.types import Floats
from jostle.readers import names
from jostle.readers.infer.clock.cells import find_wraps
from jostle.readers.infer.evidence import Case
from jostle.readers.parse.table import Table

DEEPEST_SWAP = 100  # A counter that runs back further has started again.
_COUNTER = re.compile(
    r"(?:packet|pkt|package|sample|frame|seq(?:uence)?)s?(?:count(?:er)?|cnt|n[or]|num(?:ber)?"
    r"|index|idx|id)?|(?!step).*counter|count|cnt"
)


def is_counter(name: str) -> bool:
    """Return whether a column's name says that it counts samples or packets."""
    return bool(_COUNTER.fullmatch(names.bare_key(name)) or _COUNTER.fullmatch(names.key(name)))


def counter_column(table: Table, case: Case) -> int | None:
    """Return the app's counter, or else the first column that is named as one."""
    if case.app.counter:
        return names.column_called(table.header, case.app.counter)
    labels = names.column_called(table.header, case.options.label_column or "")
    if set(table.sorted_by) - {labels}:
        return None  # The skipped numbers may be in the rows of other sensors or people.
    return next((index for index, name in enumerate(table.header) if is_counter(name)), None)


def _lost_before(counts: Floats, rows: Floats) -> Floats | None:
    """Count the samples lost before each packet but the first. Return None if that is unclear.

    `counts` are the packets' numbers, and `rows` are where the packets begin.
    """
    steps, sizes = np.diff(counts), np.diff(rows)
    size = np.median(sizes)
    if np.quantile(steps, 0.25, method="higher") != 1 or np.mean(sizes == size) < 0.8:
        return None
    lost = np.where(steps > 1, np.maximum(steps * size - sizes, 0), 0)
    # One garbled number between two that fit each other is no loss.
    garbled = np.flatnonzero((steps[:-1] + steps[1:] == 2) & (steps[:-1] != 1))
    lost[garbled] = lost[garbled + 1] = 0
    return lost


def sample_numbers(counts: Floats) -> Floats | None:
    """Return each row's place among the samples that were taken, or None if `counts` do not tell.

    The places count from 0. The rows of one packet may share a number. Where the counter starts
    again, other than at the end of a binary range, nothing is taken to be lost.

    >>> sample_numbers(np.array([1.0, 2, 3, 6, 7, 1, 2]))
    array([0., 1., 2., 5., 6., 7., 8.])
    """
    if wrapped := find_wraps(counts):
        span, turns = wrapped
        counts = counts + span * turns
    known = np.flatnonzero(np.isfinite(counts))
    firsts = known[np.diff(counts[known], prepend=np.nan) != 0]
    if len(firsts) < 2 or (counts[known] % 1).any():
        return None
    steps = np.diff(counts)
    swapped = (steps < 0).any() and steps.min() >= -DEEPEST_SWAP
    if swapped and np.median(steps) == 1 and len(np.unique(counts)) == len(counts):
        return np.asarray(counts - counts.min())  # Some rows arrived out of order.
    places = np.ones(len(counts))
    if np.median(np.diff(firsts)) == 1:  # A row that was written twice is the same sample.
        places[1:][steps == 0] = 0
    lost = _lost_before(counts[firsts], np.cumsum(places)[firsts])
    if lost is None:
        return None
    places[firsts[1:]] += lost
    return np.cumsum(places) - 1

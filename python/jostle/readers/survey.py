"""Looks through a table's first rows for what its header does not say: a clock, and gravity."""

from typing import NamedTuple

import numpy as np

from jostle import _core
from jostle.base.types import Floats
from jostle.readers import names
from jostle.readers.formats.table import HEAD_ROWS, Form, Table
from jostle.settings import STANDARD_GRAVITY

MOST_SURVEYED = 64  # columns
FEWEST_ROWS = 5
FEWEST_SAMPLES = 100  # rows of numbers; a shorter table without axes may be a diary


class Survey(NamedTuple):
    """Columns by their index."""

    clocks: list[int]  # run forward; counters come last
    signals: dict[int, Floats]  # go up and down

    def neighbours(self) -> list[tuple[int, ...]]:
        """Every three signals in a row."""
        triples = ((first, first + 1, first + 2) for first in self.signals)
        return [columns for columns in triples if self.signals.keys() >= set(columns)]

    def values(self, columns: tuple[int, ...]) -> Floats:
        values = np.column_stack([self.signals[index] for index in columns])
        return np.asarray(values[np.isfinite(values).all(axis=1)])

    def holding_gravity(self) -> list[tuple[int, ...]]:
        """Neighbours with a modulus near 1 g, in m/s², g or mg. The nearest come first."""
        found: dict[tuple[int, ...], float] = {}
        for columns in self.neighbours():
            if len(values := self.values(columns)) < FEWEST_ROWS:
                continue
            low, median, high = np.quantile(np.linalg.norm(values, axis=1), [0.25, 0.5, 0.75])
            off = min(abs(median / one_g - 1) for one_g in (STANDARD_GRAVITY, 1, 1000))
            if off < 0.2 and high - low < 0.4 * median:
                found[columns] = off + (high - low) / median
        chosen: list[tuple[int, ...]] = []
        # Gravity's own axis makes 1 g with any small neighbours, but not as steadily.
        for columns in sorted(found, key=found.__getitem__):
            if not any(set(columns) & set(other) for other in chosen):
                chosen.append(columns)
        return chosen


def may_hold_axes(table: Table) -> bool:
    """Whether it is more than notes: it names three axes, or has long columns of signals."""
    if not table.first_row:
        return False
    if names.triples(table.header):
        return True
    found = survey(table)
    return any(len(found.values(columns)) >= FEWEST_SAMPLES for columns in found.neighbours())


def survey(table: Table) -> Survey:
    clocks, counters, signals = list[int](), list[int](), dict[int, Floats]()
    for index, cell in enumerate(table.first_row[: min(len(table.header), MOST_SURVEYED)]):
        if not _core.cell_form(cell):
            continue
        cells = table.head().read([("clock", [index])], lenient=True)
        values = cells.groups[0][:HEAD_ROWS].sum(axis=1)
        steps = np.diff(values[np.isfinite(values)])
        if np.count_nonzero(steps < 0) > np.count_nonzero(steps > 0) / 10:
            signals |= {index: values} if cells.form == Form.NUMBER else {}
        elif np.count_nonzero(steps > 0) > len(steps) / 100:
            (counters if (steps == 1).all() else clocks).append(index)
    return Survey(clocks + counters, signals)

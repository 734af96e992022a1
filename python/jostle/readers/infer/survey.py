"""This module searches a table's first rows for a clock and gravity that the header omits."""

from itertools import count, takewhile
from typing import NamedTuple

import numpy as np

from jostle import _core
from jostle.base.types import Floats
from jostle.readers import names, words
from jostle.readers.infer.counts import are_epoch_counts
from jostle.readers.infer.scales import whole_numbers
from jostle.readers.parse.table import HEAD_ROWS, Form, Table
from jostle.settings import STANDARD_GRAVITY

MOST_SURVEYED = 64  # columns
FEWEST_ROWS = 5
ONE_G = (STANDARD_GRAVITY, 1, 1000, 1000 * STANDARD_GRAVITY)  # in m/s², g, mg and mm/s²
CLEAR_LEAD = 1.3  # One choice of columns has to be better than another by this ratio.
MOST_NOISE_RATIO = 5  # The noise of one sensor's axes differs by no more than this ratio.
FEWEST_SAMPLES = 100  # A table without named axes that has fewer rows may be a diary.


def _noise_ratio(values: Floats) -> float:
    """Return the ratio between the noise of the roughest column and that of the smoothest."""
    roughness = np.abs(np.diff(values, 2, axis=0)).mean(axis=0)
    return float(roughness.max() / roughness.min()) if roughness.min() > 0 else np.inf


def _overlap(columns: tuple[int, ...], others: tuple[int, ...]) -> bool:
    """Return whether two different choices of columns share a column."""
    return columns != others and not set(columns).isdisjoint(others)


def _distance_from_one_g(median: float, whole: bool) -> float:
    """Return the relative distance of a median modulus from 1 g, in the likeliest unit.

    `whole` numbers may be raw counts, with a power of two for each g. Such scales lie close
    together, so their distance counts three times.
    """
    distance = min(abs(median / one_g - 1) for one_g in ONE_G)
    if whole and median > 48:
        return min(distance, 3 * abs(median / 2.0 ** round(np.log2(median)) - 1))
    return distance


class Survey(NamedTuple):
    """The kinds of a table's columns, which are given by their index.

    Attributes
    ----------
    clocks
        The columns that run forward. Those that count by one come last.
    signals
        The first values of each column that goes up and down.
    named_otherwise
        The columns whose names say that they are not acceleration.
    """

    clocks: list[int]
    signals: dict[int, Floats]
    named_otherwise: frozenset[int]

    def neighbours(self) -> list[tuple[int, ...]]:
        """Return every three signals that stand side by side."""
        triples = ((first, first + 1, first + 2) for first in self.signals)
        return [columns for columns in triples if self.signals.keys() >= set(columns)]

    def values(self, columns: tuple[int, ...]) -> Floats:
        """Return the rows in which all of these signals are finite."""
        values = np.column_stack([self.signals[index] for index in columns])
        return np.asarray(values[np.isfinite(values).all(axis=1)])

    def possible_axes(self) -> dict[tuple[int, ...], float]:
        """Return the neighbours that could be one accelerometer's axes, with their noise ratio."""
        ratios = {}
        for columns in self.neighbours():
            values = self.values(columns)
            if self.named_otherwise & set(columns) or len(values) < FEWEST_ROWS:
                continue
            ratio = _noise_ratio(values)
            same_kind = len({whole_numbers(axis) for axis in values.T}) == 1
            alone = self.signals.keys().isdisjoint((columns[0] - 1, columns[-1] + 1))
            if (alone or ratio <= MOST_NOISE_RATIO) and same_kind and not are_epoch_counts(values):
                ratios[columns] = ratio
        return ratios

    def _misfit(self, columns: tuple[int, ...]) -> float | None:
        """Return how far the modulus is from a constant 1 g, or None if it is nothing like that.

        A modulus that varies is gravity only if the values keep a direction.
        """
        values = self.values(columns)
        low, median, high = np.quantile(np.linalg.norm(values, axis=1), [0.25, 0.5, 0.75])
        error = _distance_from_one_g(median, whole_numbers(values))
        directed = np.linalg.norm(values.mean(axis=0)) > 0.7 * median
        widest = (0.4 if directed else 0.15) * median
        return error + (high - low) / median if error < 0.2 and high - low < widest else None

    def _rests_on_one(self, columns: tuple[int, ...]) -> bool:
        """Return whether a single column makes nearly all of the modulus."""
        squares = np.mean(self.values(columns) ** 2, axis=0)
        return bool(squares.max() > 0.98 * squares.sum())

    def _stands_in_threes(self, columns: tuple[int, ...]) -> bool:
        """Return whether the signals on each side could be whole sensors of three axes."""
        before = takewhile(self.signals.__contains__, count(columns[0] - 1, -1))
        after = takewhile(self.signals.__contains__, count(columns[-1] + 1))
        return len(list(before)) % 3 == len(list(after)) % 3 == 0

    def holding_gravity(self) -> list[tuple[int, ...]]:
        """Return the possible axes with a modulus near 1 g in a usual unit, the nearest first.

        One column near 1 g makes such a modulus with any two small neighbours. So columns count
        only if they beat every other choice that shares some of them.
        """
        noise_ratios = self.possible_axes()
        misfits = {columns: self._misfit(columns) for columns in noise_ratios}
        holding = {columns: misfit for columns, misfit in misfits.items() if misfit is not None}

        def beats(columns: tuple[int, ...], rival: tuple[int, ...]) -> bool:
            """Return whether `columns` fit gravity better than the overlapping `rival` does."""
            if noise_ratios[columns] > CLEAR_LEAD * noise_ratios[rival]:
                return False
            if rival not in holding:
                return self._stands_in_threes(columns) or not self._rests_on_one(columns)
            if holding[rival] > CLEAR_LEAD * holding[columns]:
                return True
            close = holding[columns] < CLEAR_LEAD * holding[rival]
            return close and self._stands_in_threes(columns)

        return [
            columns
            for columns in sorted(holding, key=holding.__getitem__)
            if all(beats(columns, rival) for rival in noise_ratios if _overlap(columns, rival))
        ]


def _named_otherwise(header: tuple[str, ...]) -> frozenset[int]:
    """Return the columns whose names say that they are not acceleration."""
    others = {i for i, name in enumerate(header) if words.is_no_acceleration(names.bare_key(name))}
    for triple in names.triples(header):
        if triple.subject and words.role(triple.subject) == "other":
            others.update(triple.columns)
    return frozenset(others)


def may_hold_axes(table: Table) -> bool:
    """Return whether a table is more than notes: it names three axes, or has long signals."""
    if not table.first_row:
        return False
    if names.triples(table.header):
        return True
    contents = survey(table)
    return any(len(contents.values(axes)) >= FEWEST_SAMPLES for axes in contents.neighbours())


def survey(table: Table) -> Survey:
    """Sort a table's columns into clocks and signals, going by its first rows."""
    clocks, counters = list[int](), list[int]()
    signals = {}
    for index, cell in enumerate(table.first_row[: min(len(table.header), MOST_SURVEYED)]):
        if not _core.cell_form(cell):
            continue
        cells = table.head().read([("clock", [index])], lenient=True)
        values = cells.groups[0][:HEAD_ROWS].sum(axis=1)
        changes = np.diff(values[np.isfinite(values)])
        if np.count_nonzero(changes < 0) > np.count_nonzero(changes > 0) / 10:
            if cells.form == Form.NUMBER:
                signals[index] = values
        elif np.count_nonzero(changes > 0) > len(changes) / 100:
            (counters if (changes == 1).all() else clocks).append(index)
    return Survey(clocks + counters, signals, _named_otherwise(table.header))

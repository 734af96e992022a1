"""Looks through a table's first rows for what its header does not say: a clock, and gravity."""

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
CLEAR_LEAD = 1.3  # the ratio by which one choice of columns has to be better than another
MOST_UNLIKE = 5  # the ratio between the noise of one sensor's axes
FEWEST_SAMPLES = 100  # rows of numbers; a shorter table without axes may be a diary


def _unlikeness(values: Floats) -> float:
    """The ratio between the noise of the roughest column and that of the smoothest."""
    roughness = np.abs(np.diff(values, 2, axis=0)).mean(axis=0)
    return float(roughness.max() / roughness.min()) if roughness.min() > 0 else np.inf


def _overlap(columns: tuple[int, ...], others: tuple[int, ...]) -> bool:
    return columns != others and not set(columns).isdisjoint(others)


def _off_one_g(median: float, whole: bool) -> float:
    """As a share, in the likeliest unit. Sensors count a power of two for each g."""
    off = min(abs(median / one_g - 1) for one_g in ONE_G)
    if whole and median > 48:
        # Such scales lie close together, so the modulus has to be nearer to one of them.
        return min(off, 3 * abs(median / 2.0 ** round(np.log2(median)) - 1))
    return off


class Survey(NamedTuple):
    """Columns by their index."""

    clocks: list[int]  # run forward; counters come last
    signals: dict[int, Floats]  # go up and down
    named_otherwise: frozenset[int] = frozenset()  # their names say that they are no acceleration

    def neighbours(self) -> list[tuple[int, ...]]:
        """Every three signals in a row."""
        triples = ((first, first + 1, first + 2) for first in self.signals)
        return [columns for columns in triples if self.signals.keys() >= set(columns)]

    def values(self, columns: tuple[int, ...]) -> Floats:
        values = np.column_stack([self.signals[index] for index in columns])
        return np.asarray(values[np.isfinite(values).all(axis=1)])

    def possible_axes(self) -> dict[tuple[int, ...], float]:
        """Neighbours that could be one accelerometer's axes, and how unlike their noise is."""
        found = {}
        for columns in self.neighbours():
            values = self.values(columns)
            if self.named_otherwise & set(columns) or len(values) < FEWEST_ROWS:
                continue
            unlike = _unlikeness(values)
            same_kind = len({whole_numbers(axis) for axis in values.T}) == 1
            alone = self.signals.keys().isdisjoint((columns[0] - 1, columns[-1] + 1))
            if (alone or unlike <= MOST_UNLIKE) and same_kind and not are_epoch_counts(values):
                found[columns] = unlike
        return found

    def _misfit(self, columns: tuple[int, ...]) -> float | None:
        """How far the modulus is from a constant 1 g. None if it is nothing like that."""
        values = self.values(columns)
        low, median, high = np.quantile(np.linalg.norm(values, axis=1), [0.25, 0.5, 0.75])
        off = _off_one_g(median, whole_numbers(values))
        # A modulus that varies is gravity only if it keeps a direction.
        directed = np.linalg.norm(values.mean(axis=0)) > 0.7 * median
        widest = (0.4 if directed else 0.15) * median
        return off + (high - low) / median if off < 0.2 and high - low < widest else None

    def _rests_on_one(self, columns: tuple[int, ...]) -> bool:
        """Whether a single column makes nearly all of the modulus."""
        squares = np.mean(self.values(columns) ** 2, axis=0)
        return bool(squares.max() > 0.98 * squares.sum())

    def _stands_in_threes(self, columns: tuple[int, ...]) -> bool:
        """Whether the signals on each side of them could be whole sensors of three axes."""
        before = takewhile(self.signals.__contains__, count(columns[0] - 1, -1))
        after = takewhile(self.signals.__contains__, count(columns[-1] + 1))
        return len(list(before)) % 3 == len(list(after)) % 3 == 0

    def holding_gravity(self) -> list[tuple[int, ...]]:
        """Possible axes with a modulus near 1 g, in a usual unit. The nearest come first.

        One column near 1 g makes such a modulus with any two small neighbours. So columns count
        only if they beat every other choice that shares some of them.
        """
        unlike = self.possible_axes()
        misfits = {columns: self._misfit(columns) for columns in unlike}
        holding = {columns: misfit for columns, misfit in misfits.items() if misfit is not None}

        def beats(columns: tuple[int, ...], rival: tuple[int, ...]) -> bool:
            if unlike[columns] > CLEAR_LEAD * unlike[rival]:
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
            if all(beats(columns, rival) for rival in unlike if _overlap(columns, rival))
        ]


def _named_otherwise(header: tuple[str, ...]) -> frozenset[int]:
    found = {
        index for index, name in enumerate(header) if words.is_no_acceleration(names.bare_key(name))
    }
    for triple in names.triples(header):
        if triple.subject and words.role(triple.subject) == "other":
            found.update(triple.columns)
    return frozenset(found)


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
    return Survey(clocks + counters, signals, _named_otherwise(table.header))

"""Which trips are in the two groups, and which of them count as one sample."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jostle.base.naming import counted, folded
from jostle.base.types import Floats
from jostle.errors import InputError
from jostle.storage.results.reader import Results
from jostle.study.statistics import (
    Differences,
    Ratios,
    means_within,
    ordinary_test,
    paired_test,
    welch_test,
)

MOST_NAMED = 8


def listed(names: Iterable[str]) -> str:
    every = sorted(names)
    more = len(every) - MOST_NAMED
    return ", ".join(every[:MOST_NAMED]) + f" and {more:,} more" * (more > 0)


def _spelled(wanted: str, values: NDArray[Any], by: str, results: Results) -> str:
    """As the results spell it."""
    present = set(values) - {""}
    matches = {wanted} & present or {each for each in present if folded(each) == folded(wanted)}
    if len(matches) != 1:
        shown = results.grouped_by if by == "mode" else by
        message = f"{results.path} has no {shown} {wanted!r}, only {listed(present)}"
        raise InputError(message).naming(present)
    return matches.pop()


class Groups:
    """`rows` holds each group's trips. `notes` says what was left out."""

    def __init__(
        self, results: Results, names: Sequence[str], by: str, pair_by: str | None, unit: str | None
    ) -> None:
        self.notes: list[str] = []
        values = results.values_of(by, names)
        self.names = [_spelled(name, values, by, results) for name in names]
        if self.names[0] == self.names[1]:
            raise InputError(f"both groups are {self.names[0]!r}")
        self.rows = [np.flatnonzero(values == name) for name in self.names]
        self.paired, self.sample = pair_by is not None, pair_by or unit or "trip"
        self._levels = [self._tagged(results, tag) for tag in dict.fromkeys([pair_by, unit]) if tag]
        if self._levels:
            self._note_sharing()

    def _tagged(self, results: Results, tag: str) -> NDArray[Any]:
        values = results.values_of(tag)
        for side, (name, rows) in enumerate(zip(self.names, self.rows, strict=True)):
            self.rows[side] = kept = rows[values[rows] != ""]
            if not len(kept):
                raise InputError(f"no trip of {name} in {results.path} has the tag {tag!r}")
            if lacking := len(rows) - len(kept):
                self.notes.append(
                    f"Left out, for lack of a {tag}: {counted(lacking, 'trip')} of {name}."
                )
        return values

    def _note_sharing(self) -> None:
        a, b = (set(self._levels[0][rows]) for rows in self.rows)
        if self.paired and not a & b:
            raise InputError(f"no {self.sample} has trips of both {' and '.join(self.names)}")
        if self.paired and a ^ b:
            self.notes.append(f"Left out, as in only one group: {self.sample} {listed(a ^ b)}.")
            self.rows = [rows[np.isin(self._levels[0][rows], list(a & b))] for rows in self.rows]
        elif a & b and not self.paired:
            self.notes.append(
                f"In both groups: {self.sample} {listed(a & b)}. Pairing by {self.sample} would "
                "allow for that."
            )

    def _samples(self, values: Floats, rows: NDArray[np.int64]) -> Floats:
        """Means within each unit, and then within each pair, sorted by name."""
        keys = np.empty((len(rows), len(self._levels)), np.int64)
        for index, level in enumerate(self._levels):
            keys[:, index] = np.unique(level[rows], return_inverse=True)[1]
        while keys.shape[1]:
            keys, groups = np.unique(keys, axis=0, return_inverse=True)
            values, keys = means_within(values, groups.ravel(), len(keys)), keys[:, :-1]
        return values

    def tested(
        self, values: Sequence[Floats], ordinary: NDArray[np.bool_], confidence: float
    ) -> tuple[Ratios, Differences]:
        """`values` has a row for each of `rows`.

        The `ordinary` columns are compared by their ordinary means, and the others by their
        geometric means, which have no differences.
        """
        sides = list(zip(values, self.rows, strict=True))
        a, b = (self._samples(np.log(np.where(ordinary, np.nan, x)), rows) for x, rows in sides)
        ratios = (paired_test if self.paired else welch_test)(a, b, confidence)
        differences = Differences(*np.full((len(Differences._fields), len(ordinary)), np.nan))
        if ordinary.any():
            a, b = (self._samples(x[:, ordinary], rows) for x, rows in sides)
            found = chain(*ordinary_test(a, b, confidence, self.paired))
            for column, part in zip((*ratios, *differences), found, strict=True):
                column[ordinary] = part
        return ratios, differences

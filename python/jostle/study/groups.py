"""Finds the trips of the two groups, and joins the trips that count as one sample."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jostle.base.naming import fold_case, format_count
from jostle.base.types import Floats
from jostle.errors import InputError
from jostle.storage.results.reader import Results
from jostle.study.statistics import Differences, Ratios, geometric_test, means_within, ordinary_test

MOST_NAMED = 8


def _list_names(names: Iterable[str]) -> str:
    """Write the first few names in alphabetical order, and count the rest."""
    ordered = sorted(names)
    text = ", ".join(ordered[:MOST_NAMED])
    return f"{text} and {len(ordered) - MOST_NAMED:,} more" if len(ordered) > MOST_NAMED else text


def _find_group(wanted: str, values: NDArray[Any], by: str, results: Results) -> str:
    """Return a group's name as the results spell it. The user may have typed another case."""
    present = set(values) - {""}
    if wanted in present:
        return wanted
    matches: list[str] = [name for name in present if fold_case(name) == fold_case(wanted)]
    if len(matches) != 1:
        kind = results.grouped_by if by == "mode" else by
        message = f"{results.path} has no {kind} {wanted!r}, only {_list_names(present)}"
        raise InputError(message).naming(present)
    return matches[0]


class Groups:
    """The two groups of a comparison. `compare` describes the arguments.

    `names` and `rows` hold each group's name and the rows of its trips. `sample` says what counts
    as one sample, and `notes` says what was left out.
    """

    def __init__(
        self, results: Results, names: Sequence[str], by: str, pair_by: str | None, unit: str | None
    ) -> None:
        self.notes: list[str] = []
        values = results.values_of(by, names)
        self.names = [_find_group(name, values, by, results) for name in names]
        if self.names[0] == self.names[1]:
            raise InputError(f"both groups are {self.names[0]!r}")
        self.rows = [np.flatnonzero(values == name) for name in self.names]
        self.paired = pair_by is not None
        self.sample = pair_by or unit or "trip"
        tags = [tag for tag in dict.fromkeys([pair_by, unit]) if tag]
        self._tag_values = [self._keep_tagged(results, tag) for tag in tags]
        if tags:
            self._check_overlap(self._tag_values[0])

    def _keep_tagged(self, results: Results, tag: str) -> NDArray[Any]:
        """Leave out the trips that lack a tag, and return its value for all trips."""
        values = results.values_of(tag)
        for side, (name, rows) in enumerate(zip(self.names, self.rows, strict=True)):
            self.rows[side] = kept = rows[values[rows] != ""]
            if not len(kept):
                raise InputError(f"no trip of {name} in {results.path} has the tag {tag!r}")
            if len(kept) < len(rows):
                lacking = format_count(len(rows) - len(kept), "trip")
                self.notes.append(f"Left out, for lack of a {tag}: {lacking} of {name}.")
        return values

    def _check_overlap(self, values: NDArray[Any]) -> None:
        """Keep only complete pairs. Without pairing, note the units that are in both groups."""
        a, b = (set(values[rows]) for rows in self.rows)
        if self.paired and not a & b:
            raise InputError(f"no {self.sample} has trips of both {' and '.join(self.names)}")
        if self.paired and a ^ b:
            unpaired = _list_names(a ^ b)
            self.notes.append(f"Left out, as in only one group: {self.sample} {unpaired}.")
            self.rows = [rows[np.isin(values[rows], list(a & b))] for rows in self.rows]
        elif a & b and not self.paired:
            self.notes.append(
                f"In both groups: {self.sample} {_list_names(a & b)}. "
                f"Pairing by {self.sample} would allow for that."
            )

    def _samples(self, values: Floats, rows: NDArray[np.int64]) -> Floats:
        """Average the trips of each unit, and then the units of each pair. Sort them by name."""
        keys = np.empty((len(rows), len(self._tag_values)), np.int64)
        for index, tag_values in enumerate(self._tag_values):
            keys[:, index] = np.unique(tag_values[rows], return_inverse=True)[1]
        while keys.shape[1]:
            keys, groups = np.unique(keys, axis=0, return_inverse=True)
            values = means_within(values, groups.ravel(), len(keys))
            keys = keys[:, :-1]
        return values

    def test(
        self, values: Sequence[Floats], ordinary: NDArray[np.bool_], confidence: float
    ) -> tuple[Ratios, Differences]:
        """Test each column of `values`, which holds an array for each group with a row by trip.

        The `ordinary` columns are compared by their ordinary means. The others are compared by
        their geometric means, and their differences are NaN.
        """
        sides = list(zip(values, self.rows, strict=True))
        a, b = (self._samples(np.log(np.where(ordinary, np.nan, x)), rows) for x, rows in sides)
        ratios = geometric_test(a, b, confidence, self.paired)
        differences = Differences(*np.full((len(Differences._fields), len(ordinary)), np.nan))
        if ordinary.any():
            a, b = (self._samples(x[:, ordinary], rows) for x, rows in sides)
            parts = chain(*ordinary_test(a, b, confidence, self.paired))
            for column, part in zip((*ratios, *differences), parts, strict=True):
                column[ordinary] = part
        return ratios, differences

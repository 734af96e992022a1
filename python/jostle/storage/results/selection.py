"""Some of the trips of a results file, chosen by mode or tag."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from jostle.base.naming import comparable, counted
from jostle.base.showing import Overview, Shown, ShownTable, data_frame, table_overview
from jostle.errors import InputError

if TYPE_CHECKING:
    from jostle.storage.results.reader import Results


def _texts(wanted: Any) -> set[str]:
    several = isinstance(wanted, Iterable) and not isinstance(wanted, str)
    return {comparable(str(each)) for each in (wanted if several else [wanted])}


def matching(name: str, values: Iterable[str], wanted: Any) -> NDArray[np.bool_]:
    """`wanted` is one value or several. One that no trip has is likelier a slip than a question."""
    given = _texts(wanted)
    own = list(map(comparable, values))
    if absent := sorted(given - set(own)):
        present = sorted(set(own) - {""})
        only = f"only {', '.join(present[:8])}{', …' * (len(present) > 8)}"
        raise InputError(f"no trip has the {name} {absent[0]!r}, {only if present else 'nor any'}")
    return np.array([each in given for each in own], bool)


class Selection(Shown, Mapping[str, ShownTable]):
    """Maps table names to the rows of those trips. The means of a mode come only with all of it."""

    def __init__(self, results: Results, wanted: Mapping[str, Any]) -> None:
        self._results, self._wanted = results, dict(wanted)
        chosen = np.ones(len(results.labels), bool)
        for name, values in wanted.items():
            texts = _texts(values)
            chosen &= matching(name, results.values_of(name, texts), texts)
        self.rows = np.flatnonzero(chosen)  # in the results' `trips`
        modes = results.array("trips/mode")
        self._modes = set(modes[chosen])
        self._whole = not self._modes & set(modes[~chosen])

    @property
    def labels(self) -> list[str]:
        """Each trip as MODE/NAME."""
        return [self._results.labels[row] for row in self.rows]

    def _has(self, name: str) -> bool:
        means = name.partition("_")[0]
        return name in self._results and means != "types" and (self._whole or means != "modes")

    def __iter__(self) -> Iterator[str]:
        return filter(self._has, self._results)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __getitem__(self, name: str) -> ShownTable:
        results = self._results
        if name in results and not self._has(name):
            raise KeyError(
                f"{name} has means over other trips too; analyze with group_by= for those"
            )
        if name == "bands":
            return results[name]
        if name.partition("_")[0] == "modes":
            table = results[name]
            rows = np.array([mode in self._modes for mode in table["name"]], bool)
            return ShownTable({column: values[rows] for column, values in table.items()})
        return results.of_trips(name, self.rows)

    def to_pandas(self, table: str = "trips") -> Any:
        return data_frame(self[table])

    def _overview(self) -> Overview:
        by = ", ".join(f"{name}={values!r}" for name, values in self._wanted.items())
        title = f"jostle.Selection of {counted(len(self.rows), 'trip')}, by {by}"
        return table_overview(title, {"trip": self.labels})

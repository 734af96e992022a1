"""This module selects some of the trips of a results file by mode, type or tag."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from jostle.base.naming import comparable, format_count
from jostle.base.showing import Displayable, Overview, ShownTable, data_frame, table_overview
from jostle.errors import InputError


class _WholeResults(Protocol):
    """The part of `Results` that a selection uses."""

    @property
    def labels(self) -> list[str]: ...
    def __iter__(self) -> Iterator[str]: ...
    def __getitem__(self, name: str) -> ShownTable: ...
    def array(self, path: str) -> NDArray[Any]: ...
    def values_of(self, name: str, wanted: Iterable[str]) -> NDArray[Any]: ...
    def of_trips(self, name: str, trips: NDArray[np.intp]) -> ShownTable: ...


def _as_texts(wanted: Any) -> set[str]:
    """Return one value or several as a set of texts that can be compared."""
    if isinstance(wanted, str) or not isinstance(wanted, Iterable):
        wanted = [wanted]
    return {comparable(str(value)) for value in wanted}


def mark_wanted(name: str, values: Iterable[str], wanted: Any) -> NDArray[np.bool_]:
    """Mark the `values` that are `wanted`, which is one value or several.

    A wanted value that no trip has is probably a mistake, so it raises an InputError. `name` says
    in that message what the values are, such as "mode".
    """
    wanted = _as_texts(wanted)
    texts = list(map(comparable, values))
    if absent := sorted(wanted - set(texts)):
        present = sorted(set(texts) - {""})
        listed = ", ".join(present if len(present) <= 8 else [*present[:8], "…"])
        others = f"only {listed}" if present else "nor any"
        raise InputError(f"no trip has the {name} {absent[0]!r}, {others}")
    return np.array([text in wanted for text in texts], bool)


class Selection(Displayable, Mapping[str, ShownTable]):
    """The tables of some of the trips in a results file, by name.

    `Results.select` returns this mapping. Means are not computed again. So the tables of modes are
    present only if the selection holds whole modes, and the tables of types never are. Plots and
    reports do not take a selection.

    Attributes
    ----------
    rows : ndarray of int
        The selected trips' rows in the table ``trips`` of the whole results.

    References
    ----------
    .. [1] docs/python.md, "Results and plots".

    Examples
    --------
    Two people each made a synthetic trip by bus.

    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(6000) / 100
    >>> noise = np.random.default_rng(0).normal(size=(2, 6000, 3))
    >>> first = jostle.Trip.from_arrays(time, linear=noise[0], tags={"person": "p1"})
    >>> second = jostle.Trip.from_arrays(time, linear=noise[1], tags={"person": "p2"})
    >>> selection = jostle.analyze({"Bus/a": first, "Bus/b": second}).select(person="p2")
    >>> selection.labels, selection["trips"]["rate"].round()
    (['Bus/b'], array([100.]))
    >>> "modes" in selection
    False
    """

    def __init__(self, results: _WholeResults, wanted: Mapping[str, Any]) -> None:
        self._results, self._wanted = results, dict(wanted)
        chosen = np.ones(len(results.labels), bool)
        for name, values in wanted.items():
            texts = _as_texts(values)
            chosen &= mark_wanted(name, results.values_of(name, texts), texts)
        self.rows = np.flatnonzero(chosen)
        modes = results.array("trips/mode")
        self._modes = set(modes[chosen])
        self._has_whole_modes = self._modes.isdisjoint(modes[~chosen])

    @property
    def labels(self) -> list[str]:
        """Return each selected trip's label, MODE/TRIP."""
        return [self._results.labels[row] for row in self.rows]

    def _has_table(self, name: str) -> bool:
        group = name.partition("_")[0]
        has_other_trips = group == "types" or (group == "modes" and not self._has_whole_modes)
        return name in self._results and not has_other_trips

    def __iter__(self) -> Iterator[str]:
        return filter(self._has_table, self._results)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __getitem__(self, name: str) -> ShownTable:
        results = self._results
        if name in results and not self._has_table(name):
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
        """Read the selected rows of a table as a DataFrame. This needs pandas.

        Parameters
        ----------
        table : str, default "trips"
            The name of the table.

        Returns
        -------
        pandas.DataFrame
            The table's columns.
        """
        return data_frame(self[table])

    def _overview(self) -> Overview:
        by = ", ".join(f"{name}={values!r}" for name, values in self._wanted.items())
        title = f"jostle.Selection of {format_count(len(self.rows), 'trip')}, by {by}"
        return table_overview(title, {"trip": self.labels})

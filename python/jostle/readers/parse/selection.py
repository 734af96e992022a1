"""Some of a table's rows, as a table."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jostle.readers.parse.table import Cells, Form, Group, Labels, Table

Rows = slice | NDArray[np.integer[Any]]


class Selection(Table):
    """The selections of a selection share what it has read, so the file is parsed only once."""

    def __init__(self, whole: Table, rows: Rows = slice(None), name: str | None = None) -> None:
        self._whole, self._rows, self.name = whole, rows, whole.name if name is None else name
        self._header = whole.header
        self._cells: dict[tuple[str, tuple[int, ...], bool], Cells] = {}
        self._labels: dict[int, Labels] = {}
        self.titles, self.timezone = whole.titles, whole.timezone
        self.folder, self.from_json = whole.folder, whole.from_json
        self.sorted_by = whole.sorted_by

    @property
    def header(self) -> tuple[str, ...]:
        return self._header

    @header.setter
    def header(self, names: tuple[str, ...]) -> None:
        self._header = names

    @property
    def first_row(self) -> list[str]:
        """The whole table's, which shows how the cells are written."""
        return self._whole.first_row

    def _group(self, group: Group, day_first: bool, threads: int) -> Cells:
        # Rows that are not selected may hold anything, so what is unreadable is only missing.
        if isinstance(self._whole, Selection):
            cells = self._whole._kept(group, day_first, threads)
        else:
            cells = self._whole.read([group], day_first, threads, lenient=True)
        (values,) = cells.groups
        to_the_end = isinstance(self._rows, slice) or len(values) - 1 in self._rows[-1:]
        return Cells([values[self._rows]], cells.form, cells.cut_short and to_the_end)

    def _kept(self, group: Group, day_first: bool, threads: int) -> Cells:
        if (key := (group[0], tuple(group[1]), day_first)) not in self._cells:
            self._cells[key] = self._group(group, day_first, threads)
        return self._cells[key]

    def read(
        self,
        groups: Sequence[Group],
        day_first: bool = True,
        threads: int = 1,
        lenient: bool = False,
    ) -> Cells:
        found = [self._kept(group, day_first, threads) for group in groups]
        form = Form(0)
        for cells in found:
            form |= cells.form
        return Cells([cells.groups[0].copy() for cells in found], form, found[0].cut_short)

    def labels(self, column: int) -> Labels:
        if column not in self._labels:
            codes, texts = self._whole.labels(column)
            used, own = np.unique(codes[self._rows], return_inverse=True)
            self._labels[column] = Labels(own, [texts[index] for index in used])
        return self._labels[column]

"""A view of some of a table's rows, which is a table itself."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from jostle.readers.parse.table import Cells, Form, Group, Groups, Labels, Table

Rows = slice | NDArray[np.integer[Any]]


class TableView(Table):
    """The chosen `rows` of the table `whole`. The view may be given its own name and header.

    A view keeps what it has read, and shares that with the views that are made from it. So the
    file is parsed only once. `first_row` stays that of the whole table, because its purpose is to
    show how the cells are written.
    """

    def __init__(self, whole: Table, rows: Rows = slice(None), name: str | None = None) -> None:
        self._whole, self._rows = whole, rows
        self._cells: dict[tuple[str, tuple[int, ...], bool], Cells] = {}
        self._labels: dict[int, Labels] = {}
        self.name = whole.name if name is None else name
        self.header, self.first_row = whole.header, whole.first_row
        self.titles, self.timezone = whole.titles, whole.timezone
        self.folder, self.from_json = whole.folder, whole.from_json
        self.sorted_by = whole.sorted_by

    def _read_group(self, group: Group, day_first: bool, threads: int) -> Cells:
        """Read one group of columns, unless it has been read before."""
        kind, columns = group
        key = (kind, tuple(columns), day_first)
        if key in self._cells:
            return self._cells[key]
        if isinstance(self._whole, TableView):
            cells = self._whole._read_group(group, day_first, threads)
        else:  # The rows outside this view may hold anything, so an unreadable row is no error.
            cells = self._whole.read([group], day_first, threads, lenient=True)
        (values,) = cells.groups
        has_last_row = isinstance(self._rows, slice) or len(values) - 1 in self._rows[-1:]
        self._cells[key] = Cells([values[self._rows]], cells.form, cells.cut_short and has_last_row)
        return self._cells[key]

    def read(
        self, groups: Groups, day_first: bool = True, threads: int = 1, lenient: bool = False
    ) -> Cells:
        by_group = [self._read_group(group, day_first, threads) for group in groups]
        form = Form(0)
        for cells in by_group:
            form |= cells.form
        return Cells([cells.groups[0].copy() for cells in by_group], form, by_group[0].cut_short)

    def labels(self, column: int) -> Labels:
        if column not in self._labels:
            codes, texts = self._whole.labels(column)
            used, new_codes = np.unique(codes[self._rows], return_inverse=True)
            self._labels[column] = Labels(new_codes, [texts[index] for index in used])
        return self._labels[column]

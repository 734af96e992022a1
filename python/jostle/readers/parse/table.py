"""The table that every file format is parsed into: named columns, which are read on demand."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from enum import IntFlag
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jostle import _core
from jostle.base.types import Floats


class Form(IntFlag):
    """The ways in which the cells of a time column are written. See cpp/text/clock.hpp."""

    NUMBER = 1
    LOCAL_DATE = 2
    ZONED_DATE = 4
    TIME_OF_DAY = 8
    EITHER_ORDER = 16
    OTHER_ORDER = 32


HEAD_ROWS = 2000  # This many rows are enough to tell what a column holds.

Group = tuple[str, Sequence[int]]  # how to read ("number", "clock" or "label"), and which columns
Groups = Sequence[Group]


class Cells(NamedTuple):
    """The values that were read, as one array for each group. A missing value is NaN.

    The array of a "clock" group has two columns: the value as a float64, and its rounding error.
    Unix nanoseconds need both.
    """

    groups: list[Floats]
    form: Form
    cut_short: bool = False  # whether an incomplete last row was left out


class Labels(NamedTuple):
    """A column of texts, stored as a code for each row."""

    codes: NDArray[np.integer[Any]]  # for each row, an index into the texts
    texts: list[str]  # the different texts, with "" for an empty cell


class Table(ABC):
    """The columns of one file, sheet or sensor.

    `header` has empty texts if the columns have no names. `first_row` holds the cells of the first
    row as they are written, and is empty if there are no rows.
    """

    name: str  # the name of the file, sheet or sensor
    header: tuple[str, ...]
    first_row: list[str]
    folder = ""  # the name of the folder that holds the file
    titles: Sequence[str] = ()  # the rows above the header
    timezone: str | None = None  # the zone of its dates, if the format stores one
    from_json = False
    sorted_by: tuple[int, ...] = ()  # the columns that its rows were chosen by

    @abstractmethod
    def read(
        self, groups: Groups, day_first: bool = True, threads: int = 1, lenient: bool = False
    ) -> Cells:
        """Read each group of columns into one array.

        If `day_first`, the date 01/02/2024 is the first of February. Unless `lenient`, an
        InputError is raised if many rows are unreadable.
        """

    def head(self) -> "Table":
        """Return a table that is quick to read, and has at least the first rows of this one."""
        return self

    @abstractmethod
    def labels(self, column: int) -> Labels:
        """Read one column as texts."""

    def describe_column(self, column: int) -> str:
        """Return the words that name a column in a message."""
        name = self.header[column]
        return f"the column {name!r}" if name else f"column {column + 1}"

    def first_cell(self, column: int) -> str:
        """Return a column's cell in the first row, or an empty text if that row is too short."""
        return self.first_row[column] if column < len(self.first_row) else ""

    def records(self) -> list[dict[str, str]]:
        """Return the rows of a small table of metadata, each as its cells by column name."""
        return [dict(zip(self.header, self.first_row, strict=False))]


def parse_texts(texts: Sequence[str], day_first: bool = True) -> tuple[Floats, Form]:
    """Read texts as numbers or times, in the way that a "clock" group is read."""
    lines = "".join(f"0\x1f{' '.join(text.split())}\n" for text in texts).encode(errors="replace")
    (cells,), _, form, *_ = _core.parse_rows(lines, "\x1f", "", day_first, 2, [("clock", [1])])
    return cells, Form(form)


class ArrayColumn(NamedTuple):
    """A column of an `ArrayTable`.

    `load` takes `day_first`, and returns the values and their form. The values have the shape
    (n, 1), or (n, 2) if they come with their rounding errors, as a clock does in `Cells`.
    """

    name: str
    first_cell: str
    load: Callable[[bool], tuple[Floats, Form]]
    labels: Callable[[], Labels] | None = None  # None if the column holds only numbers


class ArrayTable(Table):
    """A table whose columns are in memory already."""

    def __init__(self, name: str, columns: list[ArrayColumn], cut_short: bool = False) -> None:
        self.name, self._columns, self._cut_short = name, columns, cut_short
        self.header = tuple(column.name for column in columns)
        self.first_row = [column.first_cell for column in columns]

    def read(
        self, groups: Groups, day_first: bool = True, threads: int = 1, lenient: bool = False
    ) -> Cells:
        arrays = []
        form = Form(0)
        for kind, indexes in groups:
            loaded = [self._columns[index].load(day_first) for index in indexes]
            if kind == "clock":
                cells, form = loaded[0]
                arrays.append(np.pad(cells, ((0, 0), (0, 2 - cells.shape[1]))))
            else:
                arrays.append(np.column_stack([cells[:, 0] for cells, _ in loaded]))
        return Cells(arrays, form, self._cut_short)

    def labels(self, column: int) -> Labels:
        if labels := self._columns[column].labels:
            return labels()
        numbers, codes = np.unique(self._columns[column].load(True)[0][:, 0], return_inverse=True)
        texts = ["" if np.isnan(n) else repr(n).removesuffix(".0") for n in numbers.tolist()]
        return Labels(codes, texts)

"""The one shape that every format is brought to: named columns, read on demand."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from enum import IntFlag
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jostle import _core
from jostle.base.types import Floats
from jostle.errors import InputError
from jostle.trip import MOST_SAMPLES


class Form(IntFlag):
    """What the cells of a time column look like. See cpp/text/clock.hpp."""

    NUMBER = 1
    LOCAL_DATE = 2
    ZONED_DATE = 4
    TIME_OF_DAY = 8
    EITHER_ORDER = 16
    OTHER_ORDER = 32


HEAD_ROWS = 2000  # enough to tell what a column is

Group = tuple[str, Sequence[int]]  # "number" or "clock", and the columns


class Cells(NamedTuple):
    """An array for each group, NaN without a value. A clock gives its value and what that lacks."""

    groups: list[Floats]
    form: Form
    cut_short: bool = False  # an incomplete last row was left out


class Labels(NamedTuple):
    """A column of texts."""

    codes: NDArray[np.integer[Any]]  # for each row, an index into the texts
    texts: list[str]  # all different; "" for a row without one


class Table(ABC):
    name: str  # of the file, sheet or sensor
    folder = ""  # the name of the one that the file is in
    titles: Sequence[str] = ()  # the rows above the header
    timezone: str | None = None  # of its dates, if the format stores one
    from_json = False
    sorted_by: tuple[int, ...] = ()  # the columns that its rows were chosen by

    @property
    @abstractmethod
    def header(self) -> tuple[str, ...]:
        """Empty texts if the columns have no names."""

    @property
    @abstractmethod
    def first_row(self) -> list[str]:
        """Empty if there are no rows."""

    @abstractmethod
    def read(
        self,
        groups: Sequence[Group],
        day_first: bool = True,
        threads: int = 1,
        lenient: bool = False,
    ) -> Cells:
        """Unless `lenient`, raises InputError if many rows are unreadable."""

    def head(self) -> "Table":
        """A table that is quick to read, and has at least the first rows of this one."""
        return self

    @abstractmethod
    def labels(self, column: int) -> Labels: ...

    def records(self) -> list[dict[str, str]]:
        """The rows of a small table of metadata."""
        return [dict(zip(self.header, self.first_row, strict=False))]


def check_rows(rows: int) -> None:
    if rows > MOST_SAMPLES:
        raise InputError(f"more rows than the limit of {MOST_SAMPLES:,}; split the recording")


def parse_texts(texts: Sequence[str], day_first: bool = True) -> tuple[Floats, Form]:
    """Reads cells as numbers or times."""
    lines = "".join(f"0\x1f{' '.join(text.split())}\n" for text in texts).encode(errors="replace")
    (cells,), _, form, *_ = _core.parse_rows(lines, "\x1f", "", day_first, 2, [("clock", [1])])
    return cells, Form(form)


class Column(NamedTuple):
    name: str
    first: str
    load: Callable[[bool], tuple[Floats, Form]]  # given `day_first`: (n, 1 or 2), as for a clock
    labels: Callable[[], Labels] | None = None  # None for numbers, which are their own labels


class ArrayTable(Table):
    """Columns that are in memory already."""

    def __init__(self, name: str, columns: list[Column], cut_short: bool = False) -> None:
        self.name, self._columns, self._cut_short = name, columns, cut_short

    @property
    def header(self) -> tuple[str, ...]:
        return tuple(column.name for column in self._columns)

    @property
    def first_row(self) -> list[str]:
        return [column.first for column in self._columns]

    def read(
        self,
        groups: Sequence[Group],
        day_first: bool = True,
        threads: int = 1,
        lenient: bool = False,
    ) -> Cells:
        found, forms = [], Form(0)
        for kind, indexes in groups:
            loaded = [self._columns[index].load(day_first) for index in indexes]
            if kind == "clock":
                cells, forms = loaded[0]
                found.append(np.pad(cells, ((0, 0), (0, 2 - cells.shape[1]))))
            else:
                found.append(np.column_stack([cells[:, 0] for cells, _ in loaded]))
        return Cells(found, forms, self._cut_short)

    def labels(self, column: int) -> Labels:
        if labels := self._columns[column].labels:
            return labels()
        numbers, codes = np.unique(self._columns[column].load(True)[0][:, 0], return_inverse=True)
        return Labels(
            codes, ["" if np.isnan(n) else repr(n).removesuffix(".0") for n in numbers.tolist()]
        )

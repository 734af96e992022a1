"""This module lets a method describe the tables that it adds to the results."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jostle import _core
from jostle.base.types import Floats, Table

Rows = Mapping[str, Any]  # This maps each column's name to its values.
Tables = Mapping[str, Rows]  # This maps each group to its rows. A missing group is blank.
# This holds one trip's rows of a table as float64, row after row. The rows of a long trip wait in a
# temporary file.
PackedRows = Floats | _core.SpooledRows


class Column(NamedTuple):
    """One column of a table, which becomes one HDF5 dataset.

    While a batch runs, every value is a float64. The attributes say how it is stored at the end.

    Attributes
    ----------
    name, units
        The dataset's name, and the unit of its values.
    whole
        The values are stored as integers.
    choices
        Each value is an index into these texts, and the text is stored.
    labels
        Each row has one value for each of these names.
    points
        Each row has one value for each of this many frequencies.
    axis
        The path of the dataset that lists those frequencies.
    calendar
        "D" or "s" if the values are days or seconds since 1970, which are stored as ISO 8601 text.
    """

    name: str
    units: str
    whole: bool = False
    choices: tuple[str, ...] = ()
    labels: tuple[str, ...] = ()
    points: int = 0
    axis: str = ""
    calendar: str = ""

    @property
    def shape(self) -> tuple[int, ...]:
        """Return the shape of the column in one row, which is () for a single value."""
        width = len(self.labels) or self.points
        return (width,) if width else ()

    def stored(self, values: Floats) -> NDArray[Any]:
        """Convert float64 values to the form in which they are stored."""
        if self.choices:
            return np.array(self.choices, object)[values.astype(np.int64)]
        if self.calendar:
            moments = values.astype(np.int64).astype(f"M8[{self.calendar}]")
            return moments.astype(str).astype(object)
        return values.astype(np.int64) if self.whole else values

    def numbers(self, values: Any) -> Floats:
        """Convert the values that a method gives, which may be texts or dates, to float64."""
        if self.choices:
            values = [self.choices.index(text) for text in values]
        if self.calendar:
            values = np.asarray(values, f"M8[{self.calendar}]").astype(np.int64)
        return np.asarray(values, np.float64)

    def restored(self, stored: NDArray[Any]) -> Floats:
        """Convert values that were read from a results file back to float64."""
        as_text = self.choices or self.calendar
        return self.numbers([text.decode() for text in stored] if as_text else stored)


def columns(units: str, *names: str) -> list[Column]:
    """Return a column for each name, all with the same unit."""
    return [Column(name, units) for name in names]


def counts(*names: str) -> list[Column]:
    """Return a column of whole numbers for each name."""
    return [Column(name, "count", whole=True) for name in names]


def by_name(names: Iterable[str], matrix: Floats) -> Table:
    """Return the columns of a kernel's matrix under these names."""
    return dict(zip(names, matrix.T, strict=True))


def blocks_of(rows: PackedRows, size: int) -> Iterator[Floats]:
    """Yield the values of packed rows in order, in flat arrays of up to `size` values."""
    for first in range(0, rows.size, size):
        if isinstance(rows, np.ndarray):
            yield rows.reshape(-1)[first : first + size]
        else:
            yield rows.read(first, size)


@dataclass(frozen=True)
class Layout:
    """The columns of one table, which is stored as one HDF5 group.

    Attributes
    ----------
    group
        The path of the group.
    columns
        The columns, in the order that they have in a row.
    row_per_trip
        Each trip has exactly one row, which is blank if the method did not run. Otherwise a trip
        has any number of rows, and the table gets a column `trip`.
    row_per_sample
        The table is as large as the trip itself.
    """

    group: str
    columns: list[Column]
    row_per_trip: bool = False
    row_per_sample: bool = False

    @cached_property
    def places(self) -> list[int | slice]:
        """Return the index or slice of each column in a row."""
        places: list[int | slice] = []
        first = 0
        for column in self.columns:
            places.append(slice(first, first + column.shape[0]) if column.shape else first)
            first += sum(column.shape) or 1
        return places

    @cached_property
    def width(self) -> int:
        """Return the number of values in a row."""
        return sum(sum(column.shape) or 1 for column in self.columns)

    @cached_property
    def blank(self) -> Floats:
        """Return the rows of a trip without results: none, or one of NaN with 0 for integers."""
        rows = np.full((1 if self.row_per_trip else 0, self.width), np.nan)
        for column, place in zip(self.columns, self.places, strict=True):
            if column.whole:
                rows[:, place] = 0
        return rows

    def packed(self, rows: Rows | None) -> Floats:
        """Convert one trip's rows to a float64 matrix, or return the blank rows for None.

        With `row_per_trip`, `rows` holds the values of the one row, without an axis for rows.
        """
        if rows is None:
            return self.blank
        if self.row_per_trip:
            row = np.empty(self.width)
            for column, place in zip(self.columns, self.places, strict=True):
                value = rows[column.name]
                row[place] = column.choices.index(value) if column.choices else value
            return row[None]
        parts = [column.numbers(rows[column.name]) for column in self.columns]
        for column, part in zip(self.columns, parts, strict=True):
            if part.shape != (len(parts[0]), *column.shape):
                raise ValueError(f"{self.group}/{column.name} has the shape {part.shape}")
        return np.ascontiguousarray(np.column_stack(parts))

    def unpacked(self, rows: PackedRows) -> Table:
        """Convert one trip's packed rows to a table, with columns as in a results file."""
        values = rows if isinstance(rows, np.ndarray) else rows.read(0, rows.size)
        matrix = values.reshape(-1, self.width)
        return {
            column.name: column.stored(matrix[:, place].copy())
            for column, place in zip(self.columns, self.places, strict=True)
        }


class FinishedDataset(NamedTuple):
    """A dataset that is complete and ready to store, such as a summary of all trips."""

    group: str
    column: Column
    values: NDArray[Any]


def texts(group: str, name: str, values: Any) -> FinishedDataset:
    """Return a dataset of texts."""
    return FinishedDataset(group, Column(name, "text"), np.array(values, object))


Data = FinishedDataset  # Methods from outside jostle import it under this name.

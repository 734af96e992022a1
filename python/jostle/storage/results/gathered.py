"""This module gives access to the finished trips of a batch, in their final order."""

from collections.abc import Iterator
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jostle.base.flags.records import Account
from jostle.base.types import Floats
from jostle.storage.layout import Layout
from jostle.storage.results.accounts import ACCOUNTS, outcomes_in
from jostle.storage.results.journal import BLOCK, Journal, Record

# A run is an offset in the journal, the number of rows there, and the index of their trip.
RowRuns = NDArray[np.int64]


class FinishedTrip(NamedTuple):
    """A trip whose results are in the journal. `own_name` lacks the number of a namesake."""

    mode: str
    name: str
    stamp: int
    record: Record
    own_name: str


class GatheredTrips:
    """All finished trips of a batch. Their tables stay in the journal until they are asked for.

    Attributes
    ----------
    trips
        The trips, sorted by mode.
    text_names
        The names of the texts in each trip's record.
    journal
        The journal that holds the tables.
    modes
        The slice of `trips` for each mode.
    """

    def __init__(self, trips: list[FinishedTrip], text_names: list[str], journal: Journal) -> None:
        self.trips, self.text_names, self.journal = trips, text_names, journal
        rows = np.array([trip.record.rows for trip in trips], np.int64)
        self._rows = rows.reshape(-1, len(journal.layouts))
        sizes = 8 * self._rows * [layout.width for layout in journal.layouts]
        starts = np.array([trip.record.offset for trip in trips], np.int64)
        self._offsets = starts[:, None] + np.cumsum(sizes, axis=1) - sizes
        self._columns: dict[tuple[str, str], Floats] = {}
        self.modes: dict[str, slice] = {}
        first = 0
        for mode, members in groupby(trip.mode for trip in trips):
            self.modes[mode] = slice(first, first + len(list(members)))
            first = self.modes[mode].stop

    def text(self, name: str) -> list[str]:
        """Return each trip's text of this name, such as "status"."""
        index = self.text_names.index(name)
        return [trip.record.texts[index] for trip in self.trips]

    @cached_property
    def outcomes(self) -> list[Account]:
        """Return each trip's statuses and origins, without its flags."""
        return outcomes_in(self.text(ACCOUNTS))

    def rows(self, layout: Layout) -> NDArray[np.int64]:
        """Return the number of rows that each trip has in this table."""
        return self._rows[:, self.journal.layouts.index(layout)]

    def layout_with(self, group: str, name: str) -> tuple[Layout, int | slice]:
        """Return the layout that has this column, and the column's index or slice in a row."""
        return next(
            (layout, place)
            for layout in self.journal.layouts
            for column, place in zip(layout.columns, layout.places, strict=True)
            if (layout.group, column.name) == (group, name)
        )

    def column(self, group: str, name: str) -> Floats:
        """Return one column of all trips. The whole table is read and kept, so it must be small."""
        if (group, name) not in self._columns:
            layout, _ = self.layout_with(group, name)
            blocks = [block for _, block in self.blocks(layout)]
            table = np.concatenate([np.empty((0, layout.width)), *blocks])
            for column, place in zip(layout.columns, layout.places, strict=True):
                self._columns[group, column.name] = table[:, place]
        return self._columns[group, name]

    def blocks(
        self, layout: Layout, trips: slice = slice(None)
    ) -> Iterator[tuple[NDArray[Any], Floats]]:
        """Yield about a megabyte of the table at a time: each row's trip index, and the rows.

        The rows of the first and the last trip in a block may continue in the blocks beside it.
        """
        for runs in self.runs(layout, trips):
            yield np.repeat(runs[:, 2], runs[:, 1]), self.journal.gather(runs, layout.width)

    def runs(self, layout: Layout, trips: slice = slice(None)) -> Iterator[RowRuns]:
        """Yield where in the journal the rows of each of the `blocks` lie."""
        table = self.journal.layouts.index(layout)
        row_size = 8 * layout.width  # bytes
        indexes = np.arange(len(self.trips))[trips]
        counts, offsets = self._rows[trips, table], self._offsets[trips, table]
        ends = np.cumsum(counts)
        total = int(counts.sum())
        length = max(1, BLOCK // row_size)
        for first in range(0, total, length):
            last = min(first + length, total)
            inside = slice(np.searchsorted(ends, first, "right"), np.searchsorted(ends, last) + 1)
            skipped = np.maximum(first - (ends[inside] - counts[inside]), 0)
            taken = counts[inside] - skipped - np.maximum(ends[inside] - last, 0)
            yield np.column_stack([offsets[inside] + skipped * row_size, taken, indexes[inside]])

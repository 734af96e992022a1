"""The finished trips of a batch in their final order, with their tables still in the journal."""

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


class Finished(NamedTuple):
    mode: str
    name: str
    stamp: int
    record: Record
    own_name: str  # without the number of a namesake


class Gathered:
    def __init__(self, trips: list[Finished], text_names: list[str], journal: Journal) -> None:
        self.trips, self.text_names, self.journal = trips, text_names, journal
        self._rows = np.array([trip.record.rows for trip in trips], np.int64).reshape(
            -1, len(journal.layouts)
        )
        sizes = 8 * self._rows * [layout.width for layout in journal.layouts]
        starts = np.array([trip.record.offset for trip in trips], np.int64)
        self._offsets = starts[:, None] + np.cumsum(sizes, axis=1) - sizes
        self._columns: dict[tuple[str, str], Floats] = {}
        self.modes: dict[str, slice] = {}
        first = 0
        for mode, members in groupby(trip.mode for trip in trips):
            self.modes[mode] = slice(first, first := first + sum(1 for _ in members))

    def text(self, name: str) -> list[str]:
        index = self.text_names.index(name)
        return [trip.record.texts[index] for trip in self.trips]

    @cached_property
    def outcomes(self) -> list[Account]:
        """Each trip's statuses and origins, without its flags."""
        return outcomes_in(self.text(ACCOUNTS))

    def rows(self, layout: Layout) -> NDArray[np.int64]:
        """How many each trip has."""
        return self._rows[:, self.journal.layouts.index(layout)]

    def layout_with(self, group: str, name: str) -> tuple[Layout, int | slice]:
        return next(
            (layout, place)
            for layout in self.journal.layouts
            for column, place in zip(layout.columns, layout.places, strict=True)
            if (layout.group, column.name) == (group, name)
        )

    def column(self, group: str, name: str) -> Floats:
        """For narrow tables: the whole table is read, and kept."""
        if (group, name) not in self._columns:
            layout, _ = self.layout_with(group, name)
            table = np.concatenate(
                [np.empty((0, layout.width)), *(rows for _, rows in self.blocks(layout))]
            )
            for column, place in zip(layout.columns, layout.places, strict=True):
                self._columns[group, column.name] = table[:, place]
        return self._columns[group, name]

    def blocks(
        self, layout: Layout, trips: slice = slice(None)
    ) -> Iterator[tuple[NDArray[Any], Floats]]:
        """A few megabytes of rows at a time, and the index of each row's trip."""
        table, row_size = self.journal.layouts.index(layout), 8 * layout.width
        indexes = np.arange(len(self.trips))[trips]
        counts, offsets = self._rows[trips, table], self._offsets[trips, table]
        ends = np.cumsum(counts)
        total, step = int(counts.sum()), max(1, BLOCK // row_size)
        for first in range(0, total, step):
            last = min(first + step, total)
            some = slice(np.searchsorted(ends, first, "right"), np.searchsorted(ends, last) + 1)
            skipped = np.maximum(first - (ends[some] - counts[some]), 0)
            taken = counts[some] - skipped - np.maximum(ends[some] - last, 0)
            block = np.empty((last - first, layout.width))
            self.journal.gather(offsets[some] + skipped * row_size, taken * row_size, block)
            yield np.repeat(indexes[some], taken), block

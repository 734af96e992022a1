"""This module copies the trips of an existing results file into the journal, for reuse."""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from jostle.base.types import Floats
from jostle.errors import OutputError
from jostle.storage.hdf5.opening import open_file
from jostle.storage.layout import Layout
from jostle.storage.results.accounts import ACCOUNTS, stored_lines
from jostle.storage.results.journal import BLOCK, NO_DIGEST, Journal
from jostle.storage.results.tag_columns import TAGS, TagTexts

TRIPS_AT_ONCE = 4096


class _TableReader:
    """A reader of one stored table, which reads large blocks and gives out one trip at a time.

    `counts` has each trip's number of rows. The trips must be asked for in ascending order.
    """

    def __init__(self, file: h5py.File, layout: Layout, trips: int) -> None:
        self._block_length = max(1, BLOCK // 8 // layout.width)
        self._columns = [(column, file[layout.group][column.name]) for column in layout.columns]
        self._first, self._block = 0, np.empty((0, layout.width))
        counts = np.full(trips, int(layout.row_per_trip))
        if not layout.row_per_trip:
            owners = file[layout.group]["trip"]
            for first in range(0, len(owners), BLOCK):
                block = owners[first : first + BLOCK]
                if block.max() >= trips:
                    raise ValueError("a row belongs to no trip")
                counts += np.bincount(block, minlength=trips)
        self.counts: list[int] = counts.tolist()
        self._ends: list[int] = np.cumsum(counts).tolist()

    def of_trip(self, trip: int) -> Iterator[Floats]:
        """Yield the trip's rows as float64, in one array or several."""
        row, end = self._ends[trip] - self.counts[trip], self._ends[trip]
        while row < end:
            if row >= self._first + len(self._block):
                span = slice(row, row + self._block_length)
                parts = [column.restored(dataset[span]) for column, dataset in self._columns]
                self._first, self._block = row, np.column_stack(parts)
            rows = self._block[row - self._first : end - self._first]
            if not len(rows):
                raise ValueError("a table is shorter than its trips")
            row += len(rows)
            yield rows


def _checked_array(value: Any, dtype: type, *shape: int) -> NDArray[Any]:
    array = np.asarray(value)
    if array.dtype != dtype or array.shape != shape:
        raise ValueError("an attribute is not as it was written")
    return array


def _copy_trips(file: h5py.File, text_names: list[str], journal: Journal) -> None:
    """Append each trip that the journal lacks, and offer those with a valid checksum for reuse."""
    resume = file["resume"].attrs
    trips = len(file["trips/name"])
    if _checked_array(resume["recipe"], np.uint64) != journal.recipe:
        return
    stamps = _checked_array(resume["stamps"], np.uint64, trips).tolist()
    checksums = _checked_array(resume["checksums"], np.uint64, trips).tolist()
    digests = _checked_array(resume["digests"], np.uint8, trips, len(NO_DIGEST))
    tables = [_TableReader(file, layout, trips) for layout in journal.layouts]
    group = file["trips"]
    special: dict[str, Any] = {TAGS: TagTexts(group), ACCOUNTS: stored_lines(group)}
    columns = [special[name] if name in special else group[name].asstr() for name in text_names]
    for first in range(0, trips, TRIPS_AT_ONCE):
        cells = [column[first : first + TRIPS_AT_ONCE] for column in columns]
        for trip, texts in enumerate(zip(*cells, strict=True), first):
            digest = digests[trip].tobytes()
            record = journal.by_digest.get(digest)
            if record is None and digest != NO_DIGEST:
                rows = tuple(table.counts[trip] for table in tables)
                blocks = chain.from_iterable(table.of_trip(trip) for table in tables)
                record = journal.append_blocks(
                    stamps[trip], digest, texts, rows, blocks, checksums[trip]
                )
            if record and record.checksum == checksums[trip]:
                journal.remember(stamps[trip], record)


def load_earlier_results(path: Path, text_names: list[str], journal: Journal) -> None:
    """Offer the trips of the results file at `path` for reuse, if it was made by the same job.

    A trip whose rows were edited or damaged fails its checksum, and so is computed again.
    """
    try:
        with open_file(path) as file:
            _copy_trips(file, text_names, journal)
    except OutputError:
        raise
    except (OSError, AttributeError, LookupError, RuntimeError, TypeError, ValueError):
        return  # Whatever cannot be read is computed again.

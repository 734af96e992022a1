"""Brings the trips of an existing results file back into the journal, for reuse."""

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


class _Rows:
    """Reads one table a block at a time, and hands it out trip by trip."""

    def __init__(self, file: h5py.File, layout: Layout, trips: int) -> None:
        self._layout, self._step = layout, max(1, BLOCK // 8 // layout.width)
        self._datasets = [file[layout.group][column.name] for column in layout.columns]
        self._first, self._block = 0, np.empty((0, layout.width))
        counts = np.full(trips, int(layout.row_per_trip))
        if not layout.row_per_trip:
            owners = file[layout.group]["trip"]
            for first in range(0, len(owners), BLOCK):
                if (block := owners[first : first + BLOCK]).max() >= trips:
                    raise ValueError("a row belongs to no trip")
                counts += np.bincount(block, minlength=trips)
        self.counts: list[int] = counts.tolist()
        self._ends: list[int] = np.cumsum(counts).tolist()

    def of_trip(self, trip: int) -> Iterator[Floats]:
        row, end = self._ends[trip] - self.counts[trip], self._ends[trip]
        while row < end:
            if row >= self._first + len(self._block):
                pairs = zip(self._layout.columns, self._datasets, strict=True)
                self._first = row
                self._block = np.column_stack(
                    [column.restored(dataset[row : row + self._step]) for column, dataset in pairs]
                )
            rows = self._block[row - self._first : end - self._first]
            if not len(rows):
                raise ValueError("a table is shorter than its trips")
            row += len(rows)
            yield rows


def _numbers(value: Any, kind: type, *shape: int) -> NDArray[Any]:
    if (array := np.asarray(value)).dtype != kind or array.shape != shape:
        raise ValueError("an attribute is not as it was written")
    return array


def _copy_trips(file: h5py.File, text_names: list[str], journal: Journal) -> None:
    resume, trips = file["resume"].attrs, len(file["trips/name"])
    if _numbers(resume["recipe"], np.uint64) != journal.recipe:
        return
    stamps = _numbers(resume["stamps"], np.uint64, trips).tolist()
    checksums = _numbers(resume["checksums"], np.uint64, trips).tolist()
    digests = _numbers(resume["digests"], np.uint8, trips, len(NO_DIGEST))
    tables = [_Rows(file, layout, len(stamps)) for layout in journal.layouts]
    not_columns: dict[str, Any] = {
        TAGS: TagTexts(file["trips"]),
        ACCOUNTS: stored_lines(file["trips"]),
    }
    columns = [
        not_columns[name] if name in not_columns else file["trips"][name].asstr()
        for name in text_names
    ]
    for first in range(0, len(stamps), 4096):
        for trip, texts in enumerate(
            zip(*(column[first : first + 4096] for column in columns), strict=True), first
        ):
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


def recall(path: Path, text_names: list[str], journal: Journal) -> None:
    """A trip whose rows were edited or damaged fails its checksum, and so is computed again."""
    try:
        with open_file(path) as file:
            _copy_trips(file, text_names, journal)
    except OutputError:
        raise
    except (OSError, AttributeError, LookupError, RuntimeError, TypeError, ValueError):
        return  # what cannot be read is computed

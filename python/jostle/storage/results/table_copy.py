"""This module copies the trips' tables from the journal into the datasets of a results file.

HDF5 only sets the room aside. The core then writes each column there by its offset in the file, on
several threads, which h5py could not do.
"""

import os
from collections.abc import Iterator
from typing import Any, NamedTuple

import h5py
import numpy as np
from h5py import h5d, h5p

from jostle import _core
from jostle.storage.hdf5.writing import Draft
from jostle.storage.layout import Column, Layout
from jostle.storage.results.gathered import GatheredTrips, RowRuns

_TRIP = Column("trip", "row of /trips", whole=True)


class ColumnPlace(NamedTuple):
    """See cpp/core/base/column_copy.hpp. `kind` is "real", "whole" or "trip"."""

    kind: str
    first: int
    width: int
    offset: int


class TablePart(NamedTuple):
    """About a megabyte of one table, and where its columns go."""

    layout: Layout
    first_row: int
    runs: RowRuns
    places: list[ColumnPlace]


def new_dataset(
    draft: Draft, path: str, column: Column, shape: tuple[int, ...], dtype: Any, **options: Any
) -> h5py.Dataset:
    """Create an empty dataset for a column in the group at `path`, with its attributes."""
    group = draft.file.get(path) or draft.file.create_group(path, track_order=True)
    dtype = h5py.string_dtype() if dtype == np.dtype(object) else dtype
    dataset = group.create_dataset(column.name, shape, dtype, **options)
    dataset.attrs["units"] = column.units
    if column.labels:
        dataset.attrs["columns"] = list(column.labels)
    if column.axis:
        dataset.attrs["axis"] = column.axis
    return dataset


def _set_aside(draft: Draft, layout: Layout, column: Column, rows: int, dtype: Any) -> int:
    """Create a dataset of numbers with all its room, and return the offset of that room."""
    properties = h5p.create(h5p.DATASET_CREATE)
    properties.set_alloc_time(h5d.ALLOC_TIME_EARLY)
    shape = rows, *column.shape
    dataset = new_dataset(draft, layout.group, column, shape, dtype, dcpl=properties)
    return int(dataset.id.get_offset() or 0)


def prepare_table(draft: Draft, gathered: GatheredTrips, layout: Layout) -> Iterator[TablePart]:
    """Create a table's datasets and write those of texts. Yield the parts that are left to copy."""
    total = int(gathered.rows(layout).sum())
    places, texts = [], []
    if not layout.row_per_trip:
        places.append(ColumnPlace("trip", 0, 1, _set_aside(draft, layout, _TRIP, total, np.int32)))
    for column, place in zip(layout.columns, layout.places, strict=True):
        dtype = column.stored(np.empty(0)).dtype
        if dtype == np.dtype(object):
            dataset = new_dataset(draft, layout.group, column, (total, *column.shape), dtype)
            texts.append((dataset, column, place))
            continue
        first = place.start if isinstance(place, slice) else place
        offset = _set_aside(draft, layout, column, total, dtype)
        kind = "whole" if column.whole else "real"
        places.append(ColumnPlace(kind, first, sum(column.shape) or 1, offset))
    first_row = 0
    for runs in gathered.runs(layout):
        if texts:
            block = gathered.journal.gather(runs, layout.width)
            for dataset, column, place in texts:
                dataset[first_row : first_row + len(block)] = column.stored(block[:, place])
            draft.check()
        yield TablePart(layout, first_row, runs, places)
        first_row += int(runs[:, 1].sum())


def copy_part(descriptor: int, gathered: GatheredTrips, part: TablePart) -> None:
    """Write the numbers of one part into the draft, whose file `descriptor` is."""
    block = gathered.journal.gather(part.runs, part.layout.width)
    if error := _core.write_columns(descriptor, block, part.runs, part.first_row, part.places):
        raise OSError(error, os.strerror(error))

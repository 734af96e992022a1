"""This module writes the results file from a batch's journal."""

import json
import math
from collections.abc import Iterable
from contextlib import closing
from typing import Any

import h5py
import numpy as np

from jostle.base.tags import tags_from_json
from jostle.engine.parallel import in_background
from jostle.storage.hdf5.opening import RESULTS
from jostle.storage.hdf5.writing import Draft
from jostle.storage.layout import Column, FinishedDataset, Layout, texts
from jostle.storage.output import Output
from jostle.storage.results.accounts import ACCOUNTS
from jostle.storage.results.gathered import GatheredTrips
from jostle.storage.results.tag_columns import TAG, TAGS, tag_links

_TRIP = Column("trip", "row of /trips", whole=True)


def _for_json(value: Any) -> Any:
    """Return a setting's value with "inf" for infinity, which strict JSON does not have."""
    if isinstance(value, tuple | list):
        return [_for_json(item) for item in value]
    return "inf" if value == math.inf else value


def _new_dataset(
    draft: Draft, path: str, column: Column, shape: tuple[int, ...], dtype: Any
) -> h5py.Dataset:
    """Create an empty dataset for a column in the group at `path`, with its attributes."""
    group = draft.file.get(path) or draft.file.create_group(path, track_order=True)
    dtype = h5py.string_dtype() if dtype == np.dtype(object) else dtype
    dataset = group.create_dataset(column.name, shape, dtype)
    dataset.attrs["units"] = column.units
    if column.labels:
        dataset.attrs["columns"] = list(column.labels)
    if column.axis:
        dataset.attrs["axis"] = column.axis
    return dataset


def _write_data(draft: Draft, data: FinishedDataset) -> None:
    dataset = _new_dataset(draft, data.group, data.column, data.values.shape, data.values.dtype)
    dataset[...] = data.values
    draft.check()


def _write_table(draft: Draft, gathered: GatheredTrips, layout: Layout) -> None:
    """Copy one table from the journal, a block at a time."""
    total = int(gathered.rows(layout).sum())
    if not layout.row_per_trip:
        owners = _new_dataset(draft, layout.group, _TRIP, (total,), np.int32)
    datasets = []
    for column in layout.columns:
        dtype = column.stored(np.empty(0)).dtype
        datasets.append(_new_dataset(draft, layout.group, column, (total, *column.shape), dtype))
    rows = slice(0, 0)
    for trips, block in gathered.blocks(layout):
        rows = slice(rows.stop, rows.stop + len(block))
        if not layout.row_per_trip:
            owners[rows] = trips.astype(np.int32)
        for dataset, column, place in zip(datasets, layout.columns, layout.places, strict=True):
            dataset[rows] = column.stored(block[:, place])
        draft.check()


def _write_tags(draft: Draft, gathered: GatheredTrips, own_columns: Iterable[str]) -> None:
    """Add a column to /trips for each tag, under a name that none of `own_columns` has."""
    by_trip = gathered.text(TAGS)
    parsed = {text: tags_from_json(text) for text in set(by_trip)}
    names = {name for tags in parsed.values() for name in tags}
    if not names:
        return
    group = draft.file["trips"]
    for name, link in tag_links(names, {*own_columns, *group}).items():
        _write_data(draft, texts("trips", link, [parsed[text].get(name, "") for text in by_trip]))
        group[link].attrs[TAG] = name


def _write_resume(file: h5py.File, gathered: GatheredTrips) -> None:
    """Store what a later run needs to find the rows that are still valid. See reuse.py."""
    trips = gathered.trips
    attributes = file.create_group("resume").attrs
    attributes["recipe"] = np.uint64(gathered.journal.recipe)
    attributes["stamps"] = np.array([trip.stamp for trip in trips], np.uint64)
    attributes["checksums"] = np.array([trip.record.checksum for trip in trips], np.uint64)
    digests = b"".join(trip.record.digest for trip in trips)
    attributes["digests"] = np.frombuffer(digests, np.uint8).reshape(-1, 16)


def write_results(
    output: Output,
    gathered: GatheredTrips,
    settings: dict[str, Any],
    summaries: Iterable[FinishedDataset],
    own_columns: Iterable[str],
    threads: int,
) -> None:
    """Write the results file, and publish it.

    `summaries` are the datasets that need all trips. With several `threads`, they are computed
    while the tables are written. `own_columns` are names that a tag's column must not take.
    """
    stored_settings = {name: _for_json(value) for name, value in settings.items()}
    with closing(Draft(output, RESULTS)) as draft, in_background(summaries, threads) as summarised:
        with draft.editing():
            draft.file.attrs["settings"] = json.dumps(stored_settings)
            _write_data(draft, texts("trips", "mode", [trip.mode for trip in gathered.trips]))
            _write_data(draft, texts("trips", "name", [trip.name for trip in gathered.trips]))
            for name in gathered.text_names:
                if name not in (TAGS, ACCOUNTS):
                    _write_data(draft, texts("trips", name, gathered.text(name)))
            draft.file["trips"].attrs[ACCOUNTS] = "\n".join(gathered.text(ACCOUNTS))
            for layout in gathered.journal.layouts:
                _write_table(draft, gathered, layout)
            for data in summarised:
                _write_data(draft, data)
            _write_tags(draft, gathered, own_columns)
            _write_resume(draft.file, gathered)
        draft.finish()
    output.publish()

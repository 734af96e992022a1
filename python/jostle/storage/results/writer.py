"""Writes the results file from a batch's journal."""

import json
import math
from collections.abc import Iterable
from contextlib import closing
from typing import Any

import h5py
import numpy as np

from jostle.base.tags import tags_from_json
from jostle.engine.parallel import meanwhile
from jostle.storage.hdf5.opening import RESULTS
from jostle.storage.hdf5.writing import Draft
from jostle.storage.layout import Column, Data, Layout, texts
from jostle.storage.output import Output
from jostle.storage.results.accounts import ACCOUNTS
from jostle.storage.results.gathered import Gathered
from jostle.storage.results.tag_columns import TAG, TAGS, tag_links

_TRIP = Column("trip", "row of /trips", whole=True)


def _plain(value: Any) -> Any:
    """Strict JSON has no infinity."""
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    return "inf" if value == math.inf else value


def _create(
    file: h5py.File, path: str, column: Column, shape: tuple[int, ...], kind: Any
) -> h5py.Dataset:
    group = file.get(path) or file.create_group(path, track_order=True)
    dataset = group.create_dataset(
        column.name, shape, h5py.string_dtype() if kind == np.dtype(object) else kind
    )
    dataset.attrs["units"] = column.units
    if column.labels:
        dataset.attrs["columns"] = list(column.labels)
    if column.axis:
        dataset.attrs["axis"] = column.axis
    return dataset


def _write_data(draft: Draft, data: Data) -> None:
    _create(draft.file, data.group, data.column, data.values.shape, data.values.dtype)[...] = (
        data.values
    )
    draft.check()


def _write_table(draft: Draft, gathered: Gathered, layout: Layout) -> None:
    total, first = int(gathered.rows(layout).sum()), 0
    owners = (
        None
        if layout.row_per_trip
        else _create(draft.file, layout.group, _TRIP, (total,), np.int32)
    )
    datasets = [
        _create(
            draft.file,
            layout.group,
            column,
            (total, *column.shape),
            column.stored(np.empty(0)).dtype,
        )
        for column in layout.columns
    ]
    for trips, block in gathered.blocks(layout):
        rows = slice(first, first := first + len(block))
        if owners is not None:
            owners[rows] = trips.astype(np.int32)
        for dataset, column, place in zip(datasets, layout.columns, layout.places, strict=True):
            dataset[rows] = column.stored(block[:, place])
        draft.check()


def _write_tags(draft: Draft, gathered: Gathered, own_columns: Iterable[str]) -> None:
    of_trips = gathered.text(TAGS)
    parsed = {text: tags_from_json(text) for text in set(of_trips)}
    if not (names := {name for tags in parsed.values() for name in tags}):
        return
    group = draft.file["trips"]
    for name, link in tag_links(names, [*own_columns, *group]).items():
        _write_data(draft, texts("trips", link, [parsed[text].get(name, "") for text in of_trips]))
        group[link].attrs[TAG] = name


def _write_resume(file: h5py.File, gathered: Gathered) -> None:
    """What a later run needs to tell which rows still hold. See `earlier_results`."""
    trips, attributes = gathered.trips, file.create_group("resume").attrs
    attributes["recipe"] = np.uint64(gathered.journal.recipe)
    attributes["stamps"] = np.array([trip.stamp for trip in trips], np.uint64)
    attributes["checksums"] = np.array([trip.record.checksum for trip in trips], np.uint64)
    attributes["digests"] = np.frombuffer(
        b"".join(trip.record.digest for trip in trips), np.uint8
    ).reshape(-1, 16)


def write_results(
    output: Output,
    gathered: Gathered,
    settings: dict[str, Any],
    summaries: Iterable[Data],
    own_columns: Iterable[str],
    threads: int,
) -> None:
    with closing(Draft(output, RESULTS)) as draft, meanwhile(summaries, threads) as summarised:
        with draft.editing():
            draft.file.attrs["settings"] = json.dumps(
                {name: _plain(value) for name, value in settings.items()}
            )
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

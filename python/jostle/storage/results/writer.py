"""This module writes the results file from a batch's journal."""

import json
import math
from collections.abc import Generator, Iterable
from contextlib import closing
from functools import partial
from typing import Any

import h5py
import numpy as np

from jostle.base.tags import tags_from_json
from jostle.engine.parallel import in_background, ordered_map
from jostle.storage.hdf5.opening import RESULTS
from jostle.storage.hdf5.writing import Draft
from jostle.storage.layout import FinishedDataset, texts
from jostle.storage.output import Output, writing
from jostle.storage.results.accounts import ACCOUNTS
from jostle.storage.results.gathered import GatheredTrips
from jostle.storage.results.table_copy import copy_part, new_dataset, prepare_table
from jostle.storage.results.tag_columns import TAG, TAGS, tag_links


def _for_json(value: Any) -> Any:
    """Return a setting's value with "inf" for infinity, which strict JSON does not have."""
    if isinstance(value, tuple | list):
        return [_for_json(item) for item in value]
    return "inf" if value == math.inf else value


def _write_data(draft: Draft, data: FinishedDataset) -> None:
    dataset = new_dataset(draft, data.group, data.column, data.values.shape, data.values.dtype)
    dataset[...] = data.values
    draft.check()


def _write_tables(draft: Draft, gathered: GatheredTrips, threads: int) -> None:
    """Copy the tables from the journal. Other threads copy while this one creates the datasets."""
    layouts = gathered.journal.layouts
    parts = (part for layout in layouts for part in prepare_table(draft, gathered, layout))
    copy = partial(copy_part, draft.descriptor, gathered)
    if threads == 1:
        copied: Generator[None, None, None] = (copy(part) for part in parts)
    else:
        copied = ordered_map(copy, parts, threads, ahead=32, wait_at_end=True)
    with writing(draft.output.shown), closing(copied):
        for _ in copied:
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
            _write_tables(draft, gathered, threads)
            for data in summarised:
                _write_data(draft, data)
            _write_tags(draft, gathered, own_columns)
            _write_resume(draft.file, gathered)
        draft.finish()
    output.publish()

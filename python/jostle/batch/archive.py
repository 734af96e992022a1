"""`open_archive`: an archive's trips by name, each read when it is asked for."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Mapping
from copy import copy
from difflib import get_close_matches
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np

from jostle.base.naming import comparable, counted, label, numbered
from jostle.base.showing import Overview, Shown, table_overview
from jostle.batch.sources import Source, in_archive
from jostle.errors import InputError
from jostle.readers.discovery import discover
from jostle.readers.options import ReadOptions
from jostle.storage.archive import Listed, Place, list_trips
from jostle.storage.archive_lookup import described_trip
from jostle.storage.archive_reader import ArchiveReader
from jostle.storage.hdf5 import RESULTS, is_kind
from jostle.storage.selection import matching
from jostle.trip import Trip


def archive_files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    found = (each for each in discover(path) if isinstance(each, Path))
    if not (files := [each for each in found if not is_kind(RESULTS, each)]):
        raise InputError(f"{path}: it holds no archive; ingest makes one from recordings")
    return files


class Archive(Shown, Mapping[str, Trip]):
    """Maps "MODE/TRIP" to a Trip. No file stays open, so there is nothing to close."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path).absolute()
        self._listed: dict[str, Listed] = {}
        for file in archive_files(self.path):
            for each in list_trips(file):
                others, name = numbered(each.name), each.name
                while label(each.mode, name) in self._listed:  # parts of two archives, put together
                    name = next(others)
                self._listed[label(each.mode, name)] = each._replace(name=name)

    @property
    def modes(self) -> dict[str, int]:
        """The number of trips of each."""
        return dict(Counter(each.mode for each in self._listed.values()))

    def __iter__(self) -> Iterator[str]:
        return iter(self._listed)

    def __len__(self) -> int:
        return len(self._listed)

    def __contains__(self, name: object) -> bool:
        return name in self._listed

    def __enter__(self) -> Archive:
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def _overview(self) -> Overview:
        title = f"jostle.Archive {self.path.name}: {counted(len(self), 'trip')}"
        firsts = {each.mode: name for name, each in reversed(self._listed.items())}
        modes = self.modes
        columns = {
            "mode": [*modes],
            "trips": [*modes.values()],
            "first": [firsts[m] for m in modes],
        }
        return table_overview(title, columns)

    def select(self, /, **wanted: Any) -> Archive:
        """The trips with all of these modes and tags, as `Results.select`. It reads no samples."""
        chosen, trips = np.ones(len(self), bool), self._listed.values()
        with ArchiveReader() as reader:
            asked = trips if wanted.keys() - {"mode"} else ()
            tags = [described_trip(reader.attributes(each.place)).tags for each in asked]
        for name, values in wanted.items():
            own = [t.mode for t in trips] if name == "mode" else [t.get(name, "") for t in tags]
            chosen &= matching(name, own, values)
        some = copy(self)
        some._listed = dict(compress(self._listed.items(), chosen))
        return some

    def sources(self, options: ReadOptions) -> Iterator[Source]:
        """For a batch, from the files as they are now."""
        names = {each.place[:2]: each.name for each in self._listed.values()}
        for file in dict.fromkeys(file for file, _ in names):
            for source in in_archive(file, options):
                if isinstance(source.origin, Place) and (name := names.get(source.origin[:2])):
                    yield source._replace(name=name)

    def listed(self, name: str) -> Listed:
        """Raises KeyError, with the likeliest name."""
        if name in self._listed:
            return self._listed[name]
        if alike := [each for each in self._listed if comparable(each) == comparable(str(name))]:
            return self._listed[alike[0]]
        near = [each for each, found in self._listed.items() if found.name == name]
        near = near or get_close_matches(str(name), self._listed, 1)
        hint = f"did you mean {near[0]!r}?" if near else "give it as MODE/TRIP."
        raise KeyError(f"{self.path} has no trip {name!r}; {hint}")

    def __getitem__(self, name: str) -> Trip:
        mode, own, place = self.listed(name)
        with ArchiveReader() as reader:
            trip, _, damaged, _ = reader.with_location(reader.read(place), place)
            trip.mode, trip.name, trip.quality.decisions = mode, own, reader.decisions(place)
        if damaged:
            trip.quality.flag("checksum", f"{', '.join(damaged)} changed since it was stored")
        return trip


def open_archive(path: str | os.PathLike[str]) -> Archive:
    """Opens what `ingest` wrote, a file or a folder. Raises ValueError if it is anything else."""
    return Archive(path)

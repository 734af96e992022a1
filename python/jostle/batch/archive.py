"""`open_archive`: an archive's trips by name, each read when it is asked for."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Mapping
from copy import copy
from difflib import get_close_matches
from functools import cached_property
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np

from jostle.arguments.public import public
from jostle.base.flags.catalogue import Finding
from jostle.base.identity import Names, has_tags, split_tags, without_numbers
from jostle.base.naming import comparable, counted, label
from jostle.base.showing import Overview, Shown, table_overview
from jostle.batch.sources.source import Source, in_archive
from jostle.errors import InputError
from jostle.readers.discover.discovery import discover
from jostle.readers.options import ReadOptions
from jostle.storage.archive.listing import Listed, Place, list_trips
from jostle.storage.archive.reader import ArchiveReader
from jostle.storage.hdf5.opening import RESULTS, is_kind
from jostle.storage.results.selection import matching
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
        names = Names()  # Parts of two archives may have been put together.
        for file in archive_files(self.path):
            for each in list_trips(file):
                name = names.take(each.mode, each.name)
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
        return isinstance(name, str) and bool(self._named(name))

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
            tags = [reader.tags(each.place) for each in asked]
        for name, values in wanted.items():
            own = [t.mode for t in trips] if name == "mode" else [t.get(name, "") for t in tags]
            chosen &= matching(name, own, values)
        some = copy(self)
        vars(some).pop("_families", None)
        some._listed = dict(compress(self._listed.items(), chosen))
        return some

    def sources(self, options: ReadOptions) -> Iterator[Source]:
        """For a batch, from the files as they are now."""
        names = {each.place[:2]: each.name for each in self._listed.values()}
        for file in dict.fromkeys(file for file, _ in names):
            for source in in_archive(file, options):
                if isinstance(source.origin, Place) and (name := names.get(source.origin[:2])):
                    yield source._replace(name=name, unnumbered=source.own_name)

    @cached_property
    def _families(self) -> dict[str, list[Listed]]:
        """The trips by their label without numbers."""
        families: dict[str, list[Listed]] = {}
        for name, each in self._listed.items():
            families.setdefault(without_numbers(name), []).append(each)
        return families

    def _named(self, typed: str) -> list[Listed]:
        """A trip is named by its label, or as MODE/TRIP[TAG=VALUE]."""
        if typed in self._listed:
            return [self._listed[typed]]
        for each in self._families.get(without_numbers(typed), []):
            if comparable(label(each.mode, each.name)) == comparable(typed):
                return [each]
        bare, wanted = split_tags(typed)
        if not wanted:
            return []
        found = []
        with ArchiveReader() as reader:
            for each in self._families.get(without_numbers(bare), []):
                names = each.name, reader.own_name(each.name, each.place)
                labels = [comparable(label(each.mode, name)) for name in names]
                if comparable(bare) in labels and has_tags(reader.tags(each.place), wanted):
                    found.append(each)
        return found

    def listed(self, name: str) -> Listed:
        """Raises KeyError, with the likeliest name."""
        found = self._named(str(name))
        if len(found) == 1:
            return found[0]
        if found:
            labels = " or ".join(label(each.mode, each.name) for each in found[:3])
            raise KeyError(f"in {self.path}, {name!r} may be {labels}; give more of its tags.")
        if split_tags(str(name))[1]:
            raise KeyError(f"{self.path} has no trip {name!r}; jostle info lists the tags.")
        near = [each for each, stored in self._listed.items() if stored.name == name]
        near = near or get_close_matches(str(name), self._listed, 1)
        hint = f"did you mean {near[0]!r}?" if near else "give it as MODE/TRIP."
        raise KeyError(f"{self.path} has no trip {name!r}; {hint}")

    def __getitem__(self, name: str) -> Trip:
        mode, own, place = self.listed(name)
        with ArchiveReader() as reader:
            trip, _, damaged, _ = reader.with_location(reader.read(place), place)
            trip.mode, trip.name, trip.quality.decisions = mode, own, reader.decisions(place)
        if damaged:
            trip.quality.add(Finding.CHANGED, streams=damaged)
        return trip


@public
def open_archive(path: str | os.PathLike[str]) -> Archive:
    """Opens what `ingest` wrote, a file or a folder. Raises ValueError if it is anything else."""
    return Archive(path)

"""What an archive holds already, so that `ingest` stores no trip twice."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from jostle.base.identity import Names, TagIndex, may_be_one_trip, without_numbers
from jostle.base.naming import comparable, label
from jostle.base.tags import Tags
from jostle.batch.ingest.overlaps import Overlaps
from jostle.batch.sources.source import Source
from jostle.errors import InputError, OutputError
from jostle.storage.archive.editing import FIRST_LABEL
from jostle.storage.archive.listing import Listed, Place, list_trips
from jostle.storage.archive.lookup import (
    described_trip,
    stored_checksums,
    stored_own_name,
    stored_tags,
)
from jostle.storage.archive.reader import ArchiveReader
from jostle.storage.hdf5.opening import RESULTS, is_kind
from jostle.trip import Trip


class Stored(NamedTuple):
    mode: str
    name: str
    own_name: str
    tags: Tags
    attributes: dict[str, str]  # none for a trip that this run added
    place: Place | None = None  # likewise
    added_with_location: bool = False

    @property
    def label(self) -> str:
        return label(self.mode, self.name)


def _acceleration(checksums: dict[str, str]) -> str:
    return checksums.get("linear") or checksums.get("total", "")


def _opened(trip: Listed, reader: ArchiveReader) -> Stored:
    try:
        attributes = reader.attributes(trip.place)
    except InputError:
        attributes = {}
    own_name = stored_own_name(trip.name, attributes)
    return Stored(trip.mode, trip.name, own_name, stored_tags(attributes), attributes, trip.place)


class Namesakes:
    """The stored trips of one mode whose names differ only by their numbers."""

    def __init__(self, trips: Iterable[Listed], reader: ArchiveReader) -> None:
        self._reader = reader
        self._unread = [_opened(trip, reader) for trip in trips]
        self.by_stamp = {each.attributes.get("stamp"): each for each in reversed(self._unread)}
        self._by_samples: dict[tuple[str, frozenset[tuple[str, str]]], TagIndex[Stored]] = {}
        self._by_tags: TagIndex[Stored] = TagIndex()
        for stored in self._unread:
            self._by_tags.add(stored.tags, stored)

    def _checksums(self, stored: Stored) -> dict[str, str]:
        """An archive of another program has none, so there the samples are read."""
        checksums = stored_checksums(stored.attributes)
        if stored.place and not checksums:
            with suppress(InputError):
                return self._reader.read(stored.place).checksums
        return checksums

    def _index(self, name: str, checksums: dict[str, str]) -> TagIndex[Stored]:
        key = comparable(name), frozenset(checksums.items())
        return self._by_samples.setdefault(key, TagIndex())

    def with_samples(self, own_name: str, checksums: dict[str, str]) -> TagIndex[Stored]:
        """Those that have this own name and the very same samples."""
        for stored in self._unread:
            names = {stored.own_name}
            if not stored.attributes.get("own_name"):  # Then the own name is only a likely one.
                names |= {stored.name, without_numbers(stored.name)}
            own_checksums = self._checksums(stored)
            for name in set(map(comparable, names)):
                self._index(name, own_checksums).add(stored.tags, stored)
        self._unread = []
        return self._index(own_name, checksums)

    def are_others(self, tags: Tags) -> bool:
        """Whether their tags tell them all from a trip with these tags."""
        return self._by_tags.first_alike(tags) is None

    def add(self, stored: Stored, checksums: dict[str, str]) -> None:
        self._index(stored.own_name, checksums).add(stored.tags, stored)
        self._by_tags.add(stored.tags, stored)


def _trips_in(archive: Path, warnings: list[str]) -> Iterator[Listed]:
    if not archive.exists():
        return
    from jostle.readers.discover.discovery import discover

    for file in discover(archive):
        try:
            if isinstance(file, Path) and file.stat().st_size:
                yield from list_trips(file)
        except InputError as error:
            if file == archive:
                raise OutputError(f"{error}; it is left as it is") from None
            if not is_kind(RESULTS, Path(str(file))):
                warnings.append(f"{error}; its trips count as missing")


class Contents:
    """The archive's trips. One is opened only when a recording has its name or its samples."""

    def __init__(self, archive: Path, reader: ArchiveReader, warnings: list[str]) -> None:
        self._reader, self._lock = reader, threading.Lock()
        self._earlier = list(_trips_in(archive, warnings))
        self._names = Names()
        self._unopened: dict[tuple[str, str], list[Listed]] = {}
        self._namesakes: dict[tuple[str, str], Namesakes] = {}
        for trip in self._earlier:
            self._names.keep(trip.mode, trip.name)
            self._unopened.setdefault((trip.mode, without_numbers(trip.name)), []).append(trip)

    def namesakes(self, source: Source) -> Namesakes:
        key = source.mode, without_numbers(source.name)
        with self._lock:
            if key not in self._namesakes:
                self._namesakes[key] = Namesakes(self._unopened.pop(key, ()), self._reader)
            return self._namesakes[key]

    def name_by_stamp(self, source: Source) -> str | None:
        """The name of the trip that was stored from the very same files."""
        if not source.stamp:
            return None
        stored = self.namesakes(source).by_stamp.get(f"{source.tagged_stamp:016x}")
        return stored.name if stored else None

    def free_name(self, source: Source) -> str:
        return self._names.take(source.mode, source.name, source.own_name)

    def holds_location(self, stored: Stored) -> bool:
        if stored.place is None:
            return stored.added_with_location
        return self._reader.holds_location(stored.place)

    @cached_property
    def _attributes(self) -> list[tuple[Listed, dict[str, str]]]:
        return [(trip, self._reader.indexed_attributes(trip.place)) for trip in self._earlier]

    @cached_property
    def _by_samples(self) -> dict[str, dict[str, list[Listed | Stored]]]:
        """The trips by the checksum of their acceleration, and then by their mode."""
        found: dict[str, dict[str, list[Listed | Stored]]] = {}
        for trip, attributes in self._attributes:
            modes = found.setdefault(_acceleration(stored_checksums(attributes)), {})
            modes.setdefault(trip.mode, []).append(trip)
        return found

    @cached_property
    def overlaps(self) -> Overlaps:
        return Overlaps(
            (label(trip.mode, trip.name), described_trip(attributes | {"quality": "", "idle": ""}))
            for trip, attributes in self._attributes
        )

    def in_other_modes(self, mode: str, checksums: dict[str, str]) -> Iterator[Stored]:
        """The trips of other modes that have the same acceleration."""
        for other, trips in self._by_samples.get(_acceleration(checksums), {}).items():
            for trip in trips if other != mode else ():
                yield trip if isinstance(trip, Stored) else _opened(trip, self._reader)

    def relabelled(self, source: Source, tags: Tags, checksums: dict[str, str]) -> Stored | None:
        """The stored trip that was this one, before it was given another mode."""
        wanted = without_numbers(label(source.mode, source.name))
        for stored in self.in_other_modes(source.mode, checksums):
            first_label = without_numbers(stored.attributes.get(FIRST_LABEL, ""))
            if first_label == wanted and may_be_one_trip(stored.tags, tags):
                return stored
        return None

    def add(self, source: Source, trip: Trip, checksums: dict[str, str]) -> None:
        located = trip.location is not None
        stored = Stored(trip.mode, trip.name, source.own_name, trip.tags, {}, None, located)
        self.namesakes(source).add(stored, checksums)
        modes = self._by_samples.setdefault(_acceleration(checksums), {})
        modes.setdefault(trip.mode, []).append(stored)

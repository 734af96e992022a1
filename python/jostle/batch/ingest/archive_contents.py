"""This module knows what an archive holds already, so that `ingest` stores no trip twice."""

import threading
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from jostle.base.identity import Names, TagIndex, may_be_one_trip, number_of, without_numbers
from jostle.base.naming import comparable, label
from jostle.base.tags import Tags
from jostle.batch.overlaps import Overlaps
from jostle.batch.sources.source import Source
from jostle.errors import InputError, OutputError
from jostle.storage.archive.editing import FIRST_LABEL
from jostle.storage.archive.listing import ListedTrip, Place, list_trips
from jostle.storage.archive.lookup import (
    recorded_checksums,
    stored_checksums,
    stored_own_name,
    stored_tags,
    trip_from_attributes,
)
from jostle.storage.archive.reader import ArchiveReader
from jostle.storage.hdf5.opening import RESULTS, is_kind
from jostle.trip import Trip


class KnownTrip(NamedTuple):
    """A trip that the archive holds. If this run added it, it has no `attributes` or `place`."""

    mode: str
    name: str
    own_name: str
    tags: Tags
    attributes: dict[str, str]
    place: Place | None = None
    added_with_location: bool = False

    @property
    def label(self) -> str:
        """The label MODE/TRIP under which the trip is stored."""
        return label(self.mode, self.name)


def _acceleration_checksum(checksums: Mapping[str, str]) -> str:
    """Return the checksum of `linear`, or else that of `total`."""
    return checksums.get("linear") or checksums.get("total", "")


def _read_attributes(trip: ListedTrip, reader: ArchiveReader) -> KnownTrip:
    """Read a stored trip's own name, tags and attributes. Unreadable ones count as empty."""
    try:
        attributes = reader.attributes(trip.place)
    except InputError:
        attributes = {}
    own_name = stored_own_name(trip.name, attributes)
    tags = stored_tags(attributes)
    return KnownTrip(trip.mode, trip.name, own_name, tags, attributes, trip.place)


def _recording_keys(trip: Trip, checksums: Mapping[str, str]) -> list[Hashable]:
    """Return what identifies a trip's recording: its samples if they are known, then its name."""
    name = trip.source
    if trip.excerpt:
        name, checksums = trip.excerpt.recording, trip.excerpt.checksums
    by_name = name, trip.start, trip.device
    return [_acceleration_checksum(checksums), by_name] if checksums else [by_name]


class Namesakes:
    """The stored trips of one mode whose names differ only by their numbers."""

    def __init__(self, trips: Iterable[ListedTrip], reader: ArchiveReader) -> None:
        self._reader = reader
        self._unindexed = [_read_attributes(trip, reader) for trip in trips]
        self.by_stamp = {trip.attributes.get("stamp"): trip for trip in reversed(self._unindexed)}
        self._highest = max((number_of(trip.name) for trip in self._unindexed), default=0)
        self._by_samples: dict[tuple[str, frozenset[tuple[str, str]]], TagIndex[KnownTrip]] = {}
        self._by_tags: TagIndex[KnownTrip] = TagIndex()
        for stored in self._unindexed:
            self._by_tags.add(stored.tags, stored)

    def _checksums(self, stored: KnownTrip) -> dict[str, str]:
        """Return a trip's checksums. Another program stores none, so then the samples are read."""
        checksums = stored_checksums(stored.attributes)
        if stored.place and not checksums:
            with suppress(InputError):
                return self._reader.checksums(stored.place)
        return checksums

    def _index(self, name: str, checksums: dict[str, str]) -> TagIndex[KnownTrip]:
        """Return the index of the trips with this name and these checksums. It may be empty."""
        key = comparable(name), frozenset(checksums.items())
        return self._by_samples.setdefault(key, TagIndex())

    def _add_samples(
        self, name: str, stored: KnownTrip, recorded: dict[str, str], rounded: dict[str, str]
    ) -> None:
        """Index a trip by the checksums of its recording, and by those of its stored samples."""
        self._index(name, recorded).add(stored.tags, stored)
        if rounded != recorded:
            self._index(name, rounded).add(stored.tags, stored)

    def with_samples(self, own_name: str, checksums: dict[str, str]) -> TagIndex[KnownTrip]:
        """Return the trips that have this own name and exactly these samples."""
        for stored in self._unindexed:
            names = {stored.own_name}
            if not stored.attributes.get("own_name"):  # Then its own name was only guessed.
                names |= {stored.name, without_numbers(stored.name)}
            own_checksums = self._checksums(stored)
            recorded = recorded_checksums(stored.attributes) or own_checksums
            for name in set(map(comparable, names)):
                self._add_samples(name, stored, recorded, own_checksums)
        self._unindexed = []
        return self._index(own_name, checksums)

    def has_gap_at(self, name: str) -> bool:
        """Return whether a free name lies below a stored number, so that another trip had it."""
        return number_of(name) < self._highest

    def all_differ_from(self, tags: Tags) -> bool:
        """Return whether the tags of each namesake tell it apart from a trip with `tags`."""
        return self._by_tags.first_alike(tags) is None

    def add(self, stored: KnownTrip, recorded: dict[str, str], rounded: dict[str, str]) -> None:
        """Add a trip that this run has stored, with its checksums before and after that."""
        self._add_samples(stored.own_name, stored, recorded, rounded)
        self._by_tags.add(stored.tags, stored)


def _trips_in(archive: Path, warnings: list[str]) -> Iterator[ListedTrip]:
    """Yield the trips of an archive that may not exist yet. A damaged part adds to `warnings`."""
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


class ArchiveContents:
    """The trips of an archive. One is opened only when a recording has its name or samples."""

    def __init__(self, archive: Path, reader: ArchiveReader, warnings: list[str]) -> None:
        self._reader = reader
        self._lock = threading.Lock()
        self._earlier = list(_trips_in(archive, warnings))
        self._names = Names()
        self._unopened: dict[tuple[str, str], list[ListedTrip]] = {}
        self._namesakes: dict[tuple[str, str], Namesakes] = {}
        for trip in self._earlier:
            self._names.keep(trip.mode, trip.name)
            self._unopened.setdefault((trip.mode, without_numbers(trip.name)), []).append(trip)

    def namesakes(self, source: Source) -> Namesakes:
        """Return the stored trips that have the source's mode and name, apart from a number."""
        key = source.mode, without_numbers(source.name)
        with self._lock:
            if key not in self._namesakes:
                self._namesakes[key] = Namesakes(self._unopened.pop(key, ()), self._reader)
            return self._namesakes[key]

    def name_by_stamp(self, source: Source) -> str | None:
        """Return the name of the trip that was stored from the same, unchanged files, or None."""
        if not source.stamp:
            return None
        stored = self.namesakes(source).by_stamp.get(f"{source.tagged_stamp:016x}")
        return stored.name if stored else None

    def free_name(self, source: Source) -> str:
        """Reserve a name for a new trip. It gets a number if the source's name is taken."""
        return self._names.take(source.mode, source.name, source.own_name)

    def holds_location(self, stored: KnownTrip) -> bool:
        """Return whether the trip was stored with its location."""
        if stored.place is None:
            return stored.added_with_location
        return self._reader.holds_location(stored.place)

    @cached_property
    def _attributes(self) -> list[tuple[ListedTrip, dict[str, str]]]:
        """The trips that were stored before this run, each with its attributes."""
        return [(trip, self._reader.indexed_attributes(trip.place)) for trip in self._earlier]

    @cached_property
    def _by_samples(self) -> dict[str, dict[str, list[ListedTrip | KnownTrip]]]:
        """The trips by the checksum of their acceleration, and then by their mode."""
        by_samples: dict[str, dict[str, list[ListedTrip | KnownTrip]]] = {}
        for trip, attributes in self._attributes:
            both = stored_checksums(attributes), recorded_checksums(attributes)
            for checksum in set(map(_acceleration_checksum, both)):
                by_samples.setdefault(checksum, {}).setdefault(trip.mode, []).append(trip)
        return by_samples

    @cached_property
    def _overlaps(self) -> Overlaps:
        """An index of the times that the trips from before this run cover."""
        overlaps = Overlaps()
        for listed, attributes in self._attributes:
            trip = trip_from_attributes(attributes | {"quality": "", "idle": ""})
            recording = _recording_keys(trip, recorded_checksums(attributes))[0]
            overlaps.add(recording, trip.excerpt, trip.tags, label(listed.mode, listed.name))
        return overlaps

    def overlapping(self, trip: Trip, checksums: dict[str, str]) -> Iterator[str]:
        """Yield the label of a stored trip that shares time with `trip`, if there is one."""
        for recording in _recording_keys(trip, checksums):
            if other := self._overlaps.first_overlapping(recording, trip.excerpt, trip.tags):
                yield other

    def in_other_modes(self, mode: str, checksums: dict[str, str]) -> Iterator[KnownTrip]:
        """Yield the trips of other modes that have the same acceleration."""
        for other, trips in self._by_samples.get(_acceleration_checksum(checksums), {}).items():
            if other != mode:
                for trip in trips:
                    yield (
                        _read_attributes(trip, self._reader)
                        if isinstance(trip, ListedTrip)
                        else trip
                    )

    def find_relabelled(
        self, source: Source, tags: Tags, checksums: dict[str, str]
    ) -> KnownTrip | None:
        """Return the stored trip that is this source under the mode that `relabel` gave it."""
        wanted = without_numbers(label(source.mode, source.name))
        for stored in self.in_other_modes(source.mode, checksums):
            first_label = without_numbers(stored.attributes.get(FIRST_LABEL, ""))
            if first_label == wanted and may_be_one_trip(stored.tags, tags):
                return stored
        return None

    def add(
        self, source: Source, trip: Trip, recorded: dict[str, str], rounded: dict[str, str]
    ) -> None:
        """Note a trip that this run has stored, with its checksums before and after that."""
        located = trip.location is not None
        stored = KnownTrip(trip.mode, trip.name, source.own_name, trip.tags, {}, None, located)
        self.namesakes(source).add(stored, recorded, rounded)
        for checksum in {_acceleration_checksum(recorded), _acceleration_checksum(rounded)}:
            self._by_samples.setdefault(checksum, {}).setdefault(trip.mode, []).append(stored)

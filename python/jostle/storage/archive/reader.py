"""Reads trips from archive files.

h5py runs one call at a time. So it is only asked where the samples lie, unless the index says, and
each thread then reads its own.
"""

import math
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from h5py import h5a, h5d, h5s
from xxhash import xxh3_64

from jostle.base.identity import has_number
from jostle.base.types import Floats
from jostle.errors import InputError
from jostle.storage.archive.index import (
    Extents,
    entry_attributes,
    entry_extents,
    entry_places,
    packed_entry,
)
from jostle.storage.archive.listing import Place
from jostle.storage.archive.lookup import (
    TRIP_ATTRIBUTES,
    Extent,
    attributes_of,
    described_trip,
    extents_of,
    open_trip,
    stored_checksums,
    stored_own_name,
    stored_tags,
    stream_extents,
)
from jostle.storage.hdf5.opening import (
    descriptor_of,
    is_being_written,
    open_file,
    reading,
    version_of,
)
from jostle.storage.hdf5.unwritten import require_filters
from jostle.trip import MOST_SAMPLES, Decision, Stream, Trip

MOST_OPEN_FILES = 4
LARGEST_KEPT = 1 << 21  # values; a thread keeps arrays up to this size for its next trip
PIECE = 1 << 19  # bytes read at a time, so that the checksum finds them in the cache


class StoredTrip(NamedTuple):
    trip: Trip
    checksums: dict[str, str]  # of the streams as they were read
    damaged: list[str]  # streams whose checksum is not the stored one
    self_contained: bool  # False if it can change while its file's stamp does not

    def require_intact(self) -> None:
        if self.damaged:
            raise InputError(f"damaged: the checksum of {', '.join(self.damaged)} does not match")


class Located(NamedTuple):
    place: tuple[int, ...]  # of `linear`: the offsets of its times and values, and its rows
    trip: Trip  # without its samples
    checksum: str | None  # as stored


def _read(dataset: Any, extent: Extent, array: Floats) -> None:
    """Through HDF5, which unpacks and converts."""
    name = extent.path.decode()
    if dataset.shape != extent.stored_shape:
        raise InputError(f"{name} was resized while it was being read")
    sideways = array.ndim == 2 and extent.stored_shape != array.shape
    room = np.empty(extent.stored_shape) if sideways else array
    try:
        # Told the array's size, HDF5 fails rather than write past its end.
        dataset.read(h5s.create_simple(extent.stored_shape), h5s.ALL, room)
    except OSError:
        try:
            require_filters(dataset)
        except InputError as error:
            raise InputError(f"{name} {error}") from None
        raise
    if sideways:
        array[:] = room.T


class _OpenFile:
    def __init__(self, path: Path) -> None:
        self.file = open_file(path)
        self.id, self._number = self.file.id, self.file.id.fileno
        self.being_written = is_being_written(self.file)
        self.descriptor = descriptor_of(self.file)
        self._version = None if self.descriptor is None else version_of(self.descriptor)
        self.readers = 0

    def look_up(self, place: Place, only_linear: bool) -> tuple[dict[str, str], Extents]:
        if place.entry and place.version == self._version:
            return entry_attributes(place.entry), entry_extents(place.entry, only_linear)
        attributes = attributes_of(group := open_trip(self.id, place.group))
        return attributes, extents_of(group, self._number, only_linear)

    def locate(self, place: Place) -> Located | None:
        """None unless the trip's `linear` lies in this file as plain float64."""
        entry = place.entry if place.version == self._version else b""
        if not entry and self.descriptor is not None:
            with suppress(Exception):  # `read` will raise it
                entry = packed_entry(*self.look_up(place, True))
        if not entry or not 1 < (linear := entry_places(entry)[:3])[2] <= MOST_SAMPLES:
            return None
        attributes = entry_attributes(entry)
        return Located(
            linear, described_trip(attributes), stored_checksums(attributes).get("linear")
        )

    def fill(self, array: Floats, trip: bytes, extent: Extent, checksum: xxh3_64) -> None:
        if not array.size:
            return
        if extent.offset is None or self.descriptor is None:
            _read(h5d.open(self.id, trip + b"/" + extent.path), extent, array)
            checksum.update(array.data)
            return
        rest, offset = array.data.cast("B"), extent.offset
        while rest:
            if not (size := os.preadv(self.descriptor, [rest[:PIECE]], offset)):
                raise InputError("the file is cut short")
            checksum.update(rest[:size])
            rest, offset = rest[size:], offset + size


class ArchiveReader:
    """Thread-safe. With `recycle`, a trip's arrays last until its thread reads another."""

    def __init__(self, *, recycle: bool = False) -> None:
        self._files: dict[Path, _OpenFile] = {}
        self._lock, self._recycle, self._buffers = threading.Lock(), recycle, threading.local()
        self._most_open = MOST_OPEN_FILES
        self._turn = threading.Lock()  # threads that call h5py at once mostly wait for each other

    def __enter__(self) -> "ArchiveReader":
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._most_open = 0
            self._close_idle()

    def _close_idle(self) -> None:
        for path in [path for path, file in self._files.items() if not file.readers]:
            if len(self._files) > self._most_open:
                self._files.pop(path).file.close()

    @contextmanager
    def _file(self, path: Path) -> Iterator[_OpenFile]:
        with reading(path):
            with self._lock:
                known = self._files.pop(path, None)
                file = self._files[path] = known or _OpenFile(path)  # newest last
                file.readers += 1
            try:
                yield file
            finally:
                with self._lock:
                    file.readers -= 1
                    if len(self._files) > self._most_open:
                        self._close_idle()

    def attributes(self, place: Place) -> dict[str, str]:
        with self._file(place.file) as file:
            others = b"stamp", b"decisions", b"recording", b"ingested_as"
            return attributes_of(open_trip(file.id, place.group), (*TRIP_ATTRIBUTES, *others))

    def indexed_attributes(self, place: Place) -> dict[str, str]:
        """The attributes that a batch needs. They are empty if the trip cannot be opened."""
        try:
            return entry_attributes(place.entry) if place.entry else self.attributes(place)
        except InputError:
            return {}

    def tags(self, place: Place) -> dict[str, str]:
        return stored_tags(self.indexed_attributes(place))

    def own_name(self, name: str, place: Place) -> str:
        """`name` is that under which the trip is stored."""
        return stored_own_name(name, self.indexed_attributes(place)) if has_number(name) else name

    def decisions(self, place: Place) -> list[Decision]:
        with self._file(place.file) as file:
            if not h5a.exists(file.id, b"decisions", obj_name=place.group):
                return []
        return described_trip(self.attributes(place)).quality.decisions

    def entry(self, place: Place) -> bytes:
        """For an index; empty if the trip can have none."""
        with suppress(InputError), self._file(place.file) as file:
            return packed_entry(*file.look_up(place, False))
        return b""

    def size(self, place: Place, look_up: bool) -> int:
        """The bytes of its samples. It is 0 if the index lacks them and HDF5 is not to be asked."""
        if place.entry:
            rows = entry_places(place.entry)[2::3]
            return 8 * (4 * sum(rows) + rows[-1])  # attitude has a value more
        if not look_up:
            return 0
        with self._file(place.file) as file:
            pairs = file.look_up(place, False)[1].values()
        return 8 * sum(math.prod(extent.shape) for pair in pairs for extent in pair)

    @contextmanager
    def locating(
        self, path: Path, places: list[Place]
    ) -> Iterator[tuple[int, list[Located | None]]]:
        """A file's descriptor, and where in it these trips lie."""
        with self._file(path) as file:
            with self._turn:
                located = list(map(file.locate, places))
            yield -1 if file.descriptor is None else file.descriptor, located

    def read(self, place: Place, only_linear: bool = False) -> StoredTrip:
        with self._file(place.file) as file:
            attributes, extents = file.look_up(place, only_linear)
            trip, stored, checksums = described_trip(attributes), stored_checksums(attributes), {}
            for name, pair in extents.items():
                stream, checksum = Stream(*map(self._room, pair)), xxh3_64()
                for array, extent in zip(stream, pair, strict=True):
                    file.fill(array, place.group, extent, checksum)
                setattr(trip, name, stream)
                checksums[name] = checksum.hexdigest()
        expected = checksums if only_linear else stored
        damaged = [name for name in expected if stored.get(name) not in (None, checksums.get(name))]
        linked = any(extent.linked for pair in extents.values() for extent in pair)
        return StoredTrip(trip, checksums, damaged, not (linked or file.being_written))

    def holds_location(self, place: Place) -> bool:
        with self._file(place.file) as file:
            group = open_trip(file.id, place.group)  # its `links` do not keep it open
            return bool(group.links.exists(b"location"))

    def with_location(self, stored: StoredTrip, place: Place) -> StoredTrip:
        """Adds it, if there is any. The index knows nothing of it."""
        if not self.holds_location(place):
            return stored
        with self._file(place.file) as file:
            group, checksum = open_trip(file.id, place.group), xxh3_64()
            pair = stream_extents(group, file.id.fileno, "location", 3)
            stored.trip.location = Stream(*(np.empty(extent.shape) for extent in pair))
            for array, extent in zip(stored.trip.location, pair, strict=True):
                file.fill(array, place.group, extent, checksum)
            expected = attributes_of(open_trip(group, b"location"), (b"checksum",)).get("checksum")
        return stored._replace(
            damaged=stored.damaged + ["location"] * (expected not in (None, checksum.hexdigest())),
            self_contained=stored.self_contained and not any(extent.linked for extent in pair),
        )

    def _room(self, extent: Extent) -> Floats:
        """Fresh memory costs a page fault every 4 kB, which is more than the read."""
        size = math.prod(extent.shape)
        if not self._recycle or size > LARGEST_KEPT:
            return np.empty(extent.shape)
        buffers: dict[bytes, Floats] = self._buffers.__dict__.setdefault("kept", {})
        if extent.path not in buffers or len(buffers[extent.path]) < size:
            buffers[extent.path] = np.empty(size + size // 2)
        return buffers[extent.path][:size].reshape(extent.shape)

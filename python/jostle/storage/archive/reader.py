"""This module reads trips from archive files.

h5py runs one call at a time. So it is only asked where the samples are, and only if the index does
not say. Each thread then reads the samples of its own trip directly from the file.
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
from jostle.storage.archive.index import entry_attributes, entry_extents, entry_places, pack_entry
from jostle.storage.archive.listing import Place
from jostle.storage.archive.lookup import (
    TRIP_ATTRIBUTES,
    Extent,
    Extents,
    attributes_of,
    extents_of,
    open_trip,
    stored_checksums,
    stored_own_name,
    stored_tags,
    stream_extents,
    trip_from_attributes,
)
from jostle.storage.hdf5.opening import (
    descriptor_of,
    is_being_written,
    open_file,
    reading,
    size_and_time,
)
from jostle.storage.hdf5.unwritten import require_filters
from jostle.trip import MOST_SAMPLES, Decision, Stream, Trip

MOST_OPEN_FILES = 4
LARGEST_KEPT = 1 << 21  # values; a thread keeps arrays up to this size for its next trip
READ_SIZE = 1 << 19  # bytes read at a time, so that the checksum finds them in the cache


class StoredTrip(NamedTuple):
    """A trip as it was read from an archive.

    Attributes
    ----------
    trip
        The trip, with its samples.
    checksums
        The checksum of each stream as it was read.
    damaged
        The names of the streams whose checksum differs from the stored one.
    self_contained
        This is False if the trip can change while its file's stamp does not.
    """

    trip: Trip
    checksums: dict[str, str]
    damaged: list[str]
    self_contained: bool

    def require_intact(self) -> None:
        """Raise InputError if any stream is damaged."""
        if self.damaged:
            raise InputError(f"damaged: the checksum of {', '.join(self.damaged)} does not match")


class LocatedTrip(NamedTuple):
    """A trip whose stream `linear` the core can read directly from the file.

    Attributes
    ----------
    place
        The offsets of that stream's times and values, and its number of samples.
    trip
        The trip, without its samples.
    checksum
        The checksum that was stored for that stream, if any.
    """

    place: tuple[int, ...]
    trip: Trip
    checksum: str | None


def _read_through_hdf5(dataset: Any, extent: Extent, array: Floats) -> None:
    """Fill `array` through HDF5, which decompresses the values and converts them to float64."""
    name = extent.path.decode()
    if dataset.shape != extent.stored_shape:
        raise InputError(f"{name} was resized while it was being read")
    transposed = array.ndim == 2 and extent.stored_shape != array.shape
    target = np.empty(extent.stored_shape) if transposed else array
    try:
        # HDF5 is given the array's size, so that it fails rather than write past its end.
        dataset.read(h5s.create_simple(extent.stored_shape), h5s.ALL, target)
    except OSError:
        try:
            require_filters(dataset)
        except InputError as error:
            raise InputError(f"{name} {error}") from None
        raise
    if transposed:
        array[:] = target.T


class _OpenFile:
    """One open file of an archive. `readers` counts the calls that are using it."""

    def __init__(self, path: Path) -> None:
        self.file = open_file(path)
        self.id, self._number = self.file.id, self.file.id.fileno
        self.being_written = is_being_written(self.file)
        self.descriptor = descriptor_of(self.file)
        self._version = None if self.descriptor is None else size_and_time(self.descriptor)
        self.readers = 0

    def look_up(self, place: Place, only_linear: bool) -> tuple[dict[str, str], Extents]:
        """Return a trip's attributes and extents, from its entry if the file has not changed."""
        if place.entry and place.version == self._version:
            return entry_attributes(place.entry), entry_extents(place.entry, only_linear)
        group = open_trip(self.id, place.group)
        return attributes_of(group), extents_of(group, self._number, only_linear)

    def locate(self, place: Place) -> LocatedTrip | None:
        """Return where the trip's `linear` is, or None unless this file has it as plain float64."""
        entry = place.entry if place.version == self._version else b""
        if not entry and self.descriptor is not None:
            with suppress(Exception):  # `ArchiveReader.read` will raise the error again.
                entry = pack_entry(*self.look_up(place, only_linear=True))
        linear = entry_places(entry)[:3] if entry else (0, 0, 0)
        if not 1 < linear[2] <= MOST_SAMPLES:
            return None
        attributes = entry_attributes(entry)
        checksum = stored_checksums(attributes).get("linear")
        return LocatedTrip(linear, trip_from_attributes(attributes), checksum)

    def fill(self, stream: Stream, group: bytes, extents: tuple[Extent, Extent]) -> str:
        """Read the times and the values of a stream into its arrays, and return their checksum."""
        checksum = xxh3_64()
        for array, extent in zip(stream, extents, strict=True):
            if not array.size:
                continue
            if extent.offset is None or self.descriptor is None:
                _read_through_hdf5(h5d.open(self.id, group + b"/" + extent.path), extent, array)
                checksum.update(array.data)
                continue
            rest, offset = array.data.cast("B"), extent.offset
            while rest:
                size = os.preadv(self.descriptor, [rest[:READ_SIZE]], offset)
                if not size:
                    raise InputError("the file is cut short")
                checksum.update(rest[:size])
                rest, offset = rest[size:], offset + size
        return checksum.hexdigest()


class ArchiveReader:
    """A reader of stored trips, which keeps a few files open and which threads may share.

    With `recycle`, a trip's arrays are valid only until the same thread reads another trip.
    """

    def __init__(self, *, recycle: bool = False) -> None:
        self._files: dict[Path, _OpenFile] = {}
        self._lock = threading.Lock()
        self._h5py_lock = threading.Lock()  # Threads that call h5py at once only slow each other.
        self._recycle = recycle
        self._buffers = threading.local()
        self._most_open = MOST_OPEN_FILES

    def __enter__(self) -> "ArchiveReader":
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._most_open = 0
            self._close_idle()

    def _close_idle(self) -> None:
        """Close files that are not in use, oldest first, until few enough are open."""
        for path in [path for path, file in self._files.items() if not file.readers]:
            if len(self._files) > self._most_open:
                self._files.pop(path).file.close()

    @contextmanager
    def _file(self, path: Path) -> Iterator[_OpenFile]:
        """Yield the open file, and name it in any error of the block."""
        with reading(path):
            with self._lock:
                file = self._files.pop(path, None) or _OpenFile(path)
                self._files[path] = file  # The file that was used last comes last.
                file.readers += 1
            try:
                yield file
            finally:
                with self._lock:
                    file.readers -= 1
                    if len(self._files) > self._most_open:
                        self._close_idle()

    def attributes(self, place: Place) -> dict[str, str]:
        """Return all of a trip's attributes, including those that the index does not hold."""
        with self._file(place.file) as file:
            others = b"stamp", b"decisions", b"recording", b"ingested_as"
            return attributes_of(open_trip(file.id, place.group), (*TRIP_ATTRIBUTES, *others))

    def indexed_attributes(self, place: Place) -> dict[str, str]:
        """Return the attributes that a batch needs, or {} if the trip cannot be opened."""
        try:
            return entry_attributes(place.entry) if place.entry else self.attributes(place)
        except InputError:
            return {}

    def tags(self, place: Place) -> dict[str, str]:
        """Return a trip's tags."""
        return stored_tags(self.indexed_attributes(place))

    def own_name(self, name: str, place: Place) -> str:
        """Return the `name` under which a trip is stored, without the number of a namesake."""
        return stored_own_name(name, self.indexed_attributes(place)) if has_number(name) else name

    def decisions(self, place: Place) -> list[Decision]:
        """Return what was decided when the trip's recording was read, with the evidence."""
        with self._file(place.file) as file:
            if not h5a.exists(file.id, b"decisions", obj_name=place.group):
                return []
        return trip_from_attributes(self.attributes(place)).quality.decisions

    def entry(self, place: Place) -> bytes:
        """Return the trip's entry for an index, or b"" if it can have none."""
        with suppress(InputError), self._file(place.file) as file:
            return pack_entry(*file.look_up(place, only_linear=False))
        return b""

    def size(self, place: Place, look_up: bool) -> int:
        """Return the size of a trip's samples in bytes.

        If the index lacks the trip, HDF5 is asked only with `look_up`. Otherwise the result is 0.
        """
        if place.entry:
            rows = entry_places(place.entry)[2::3]
            return 8 * (4 * sum(rows) + rows[-1])  # A sample has 4 numbers, or 5 in `attitude`.
        if not look_up:
            return 0
        with self._file(place.file) as file:
            _, extents = file.look_up(place, only_linear=False)
        return 8 * sum(math.prod(extent.shape) for pair in extents.values() for extent in pair)

    @contextmanager
    def locating(
        self, path: Path, places: list[Place]
    ) -> Iterator[tuple[int, list[LocatedTrip | None]]]:
        """Yield the file's descriptor, or -1, and where in the file each of these trips is."""
        with self._file(path) as file:
            with self._h5py_lock:
                located = list(map(file.locate, places))
            yield -1 if file.descriptor is None else file.descriptor, located

    def read(self, place: Place, only_linear: bool = False) -> StoredTrip:
        """Read a trip without its location. With `only_linear`, a usable `linear` is read alone."""
        checksums = {}
        with self._file(place.file) as file:
            attributes, extents = file.look_up(place, only_linear)
            trip = trip_from_attributes(attributes)
            for name, pair in extents.items():
                stream = Stream(*map(self._array_for, pair))
                checksums[name] = file.fill(stream, place.group, pair)
                setattr(trip, name, stream)
        stored = stored_checksums(attributes)
        checked = checksums if only_linear else stored
        damaged = [name for name in checked if stored.get(name) not in (None, checksums.get(name))]
        linked = any(extent.linked for pair in extents.values() for extent in pair)
        return StoredTrip(trip, checksums, damaged, not (linked or file.being_written))

    def holds_location(self, place: Place) -> bool:
        """Return whether the trip's location is stored. The index does not record that."""
        with self._file(place.file) as file:
            group = open_trip(file.id, place.group)  # `links` alone would not keep the group open.
            return bool(group.links.exists(b"location"))

    def with_location(self, stored: StoredTrip, place: Place) -> StoredTrip:
        """Add the trip's location to a trip that was read, if the archive holds one."""
        if not self.holds_location(place):
            return stored
        with self._file(place.file) as file:
            group = open_trip(file.id, place.group)
            pair = stream_extents(group, file.id.fileno, "location", 3)
            stored.trip.location = Stream(*(np.empty(extent.shape) for extent in pair))
            checksum = file.fill(stored.trip.location, place.group, pair)
            expected = attributes_of(open_trip(group, b"location"), (b"checksum",)).get("checksum")
        damaged = stored.damaged if expected in (None, checksum) else [*stored.damaged, "location"]
        self_contained = stored.self_contained and not any(extent.linked for extent in pair)
        return stored._replace(damaged=damaged, self_contained=self_contained)

    def _array_for(self, extent: Extent) -> Floats:
        """Return an array to read a dataset into, in recycled memory if that is allowed.

        Fresh memory costs a page fault every 4 kB, which takes longer than the read.
        """
        size = math.prod(extent.shape)
        if not self._recycle or size > LARGEST_KEPT:
            return np.empty(extent.shape)
        buffers: dict[bytes, Floats] = self._buffers.__dict__.setdefault("kept", {})
        if extent.path not in buffers or len(buffers[extent.path]) < size:
            buffers[extent.path] = np.empty(size + size // 2)
        return buffers[extent.path][:size].reshape(extent.shape)

"""This module reads trips from archive files.

h5py runs one call at a time. So it is only asked where the samples are, and only if the index does
not say. The core then reads the samples directly from the file, on any thread.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from h5py import h5a, h5d
from numpy.typing import NDArray

from jostle import _core
from jostle.base.identity import has_number
from jostle.errors import InputError
from jostle.signal.open_trip import OpenTrip, all_rows
from jostle.storage.archive.encodings import FLOAT64
from jostle.storage.archive.extents import Extent, Extents, StoredStream, extents_of, stream_extents
from jostle.storage.archive.index import entry_attributes, entry_rows, pack_entry
from jostle.storage.archive.listing import Place
from jostle.storage.archive.lookup import (
    TRIP_ATTRIBUTES,
    attributes_of,
    open_trip,
    stored_checksums,
    stored_own_name,
    stored_tags,
    trip_from_attributes,
)
from jostle.storage.archive.slices import read_rows, sliced
from jostle.storage.fingerprints import checksum
from jostle.storage.hdf5.opening import (
    descriptor_of,
    is_being_written,
    open_file,
    reading,
    size_and_time,
)
from jostle.trip import WIDTHS, Decision, Stream

MOST_OPEN_FILES = 4
LONGEST_READ_AT_ONCE = 1 << 20  # samples; HDF5 reads a longer stream in slices, when it is needed


class _OpenFile:
    """One open file of an archive. `readers` counts the calls that are using it."""

    def __init__(self, path: Path) -> None:
        self.path, self._file = path, open_file(path)
        self.id, self._number = self._file.id, self._file.id.fileno
        self.being_written = is_being_written(self._file)
        descriptor = descriptor_of(self._file)
        self.version = None if descriptor is None else size_and_time(descriptor)
        self.direct = None if descriptor is None else _core.ArchiveFile(descriptor)
        self.readers = 0
        self._lent = False

    def close(self) -> None:
        """Close the file. If sources read through HDF5, the last of them closes it instead."""
        self.direct = None
        if not self._lent:
            self._file.close()

    def look_up(self, place: Place, only_linear: bool) -> tuple[dict[str, str], Extents]:
        """Ask HDF5 for a trip's attributes and extents."""
        group = open_trip(self.id, place.group)
        return attributes_of(group), extents_of(group, self._number, only_linear)

    def _all_rows(self, group: bytes, extent: Extent) -> NDArray[Any]:
        return read_rows(h5d.open(self.id, group + b"/" + extent.path), extent, 0, extent.shape[0])

    def _dataset(self, group: bytes, extent: Extent) -> _core.Dataset:
        if self.direct and extent.offset:
            return self.direct.dataset(extent.offset, extent.size)
        if extent.shape[0] <= LONGEST_READ_AT_ONCE:
            return _core.array_dataset(self._all_rows(group, extent))
        self._lent = True
        return sliced(h5d.open(self.id, group + b"/" + extent.path), extent, self.path)

    def source(self, group: bytes, name: str, stream: StoredStream) -> _core.SampleSource:
        """Return the source of one stream of the trip at `group`."""
        encoding, rows, extents = stream
        direct = self.direct and all(extent.offset for extent in extents)
        if (
            not direct
            and rows <= LONGEST_READ_AT_ONCE
            and all(each.dtype == FLOAT64 for each in extents)
        ):
            values, time = (self._all_rows(group, extent) for extent in extents)
            return _core.array_source(time, values)
        datasets = [self._dataset(group, extent) for extent in extents]
        return _core.stored_source(name, encoding, rows, datasets)


def _open_trip(
    attributes: dict[str, str],
    sources: dict[str, _core.SampleSource],
    only_linear: bool,
    self_contained: bool,
) -> OpenTrip:
    """Return a trip with its stored checksums. A stream that is missing fails its own."""
    checksums = stored_checksums(attributes)
    if only_linear:
        checksums = {name: checksums[name] for name in sources if name in checksums}
    return OpenTrip(trip_from_attributes(attributes), sources, checksums, self_contained)


class ArchiveReader:
    """A reader of stored trips, which keeps a few files open and which threads may share."""

    def __init__(self) -> None:
        self._files: dict[Path, _OpenFile] = {}
        self._lock = threading.Lock()
        self._h5py_lock = threading.Lock()  # Threads that call h5py at once only slow each other.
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
                self._files.pop(path).close()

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
        """Return the size of a trip's samples as float64, in bytes.

        If the index lacks the trip, HDF5 is asked only with `look_up`. Otherwise the result is 0.
        """
        if place.entry:
            rows = dict(zip(WIDTHS, entry_rows(place.entry), strict=True))
        elif look_up:
            with self._file(place.file) as file:
                _, extents = file.look_up(place, only_linear=False)
            rows = {name: stream.rows for name, stream in extents.items()}
        else:
            return 0
        return 8 * sum(count * (1 + WIDTHS[name]) for name, count in rows.items())

    def open(self, place: Place, only_linear: bool = False) -> OpenTrip:
        """Open a trip without its location. With `only_linear`, a usable `linear` is opened alone.

        The sources stay valid after the reader is closed.
        """
        file = self._files.get(place.file)
        if file is None and place.entry:
            with self._file(place.file) as file:
                pass
        if file and place.entry and place.version == file.version and (direct := file.direct):
            sources = direct.sources(place.entry, only_linear)
            return _open_trip(entry_attributes(place.entry), sources, only_linear, True)
        with self._file(place.file) as file:
            with self._h5py_lock:
                attributes, extents = file.look_up(place, only_linear)
            sources = {name: file.source(place.group, name, each) for name, each in extents.items()}
        linked = any(extent.linked for stream in extents.values() for extent in stream.extents)
        return _open_trip(attributes, sources, only_linear, not (linked or file.being_written))

    def checksums(self, place: Place) -> dict[str, str]:
        """Read a trip's streams in blocks, and return their checksums."""
        sources = self.open(place).sources
        return {name: _core.checksum(source) for name, source in sources.items()}

    def holds_location(self, place: Place) -> bool:
        """Return whether the trip's location is stored. The index does not record that."""
        with self._file(place.file) as file:
            group = open_trip(file.id, place.group)  # `links` alone would not keep the group open.
            return bool(group.links.exists(b"location"))

    def location(self, place: Place) -> tuple[Stream | None, bool, bool]:
        """Return the trip's location or None, whether it is intact, and if it is self-contained."""
        if not self.holds_location(place):
            return None, True, True
        with self._file(place.file) as file:
            group = open_trip(file.id, place.group)
            stream = stream_extents(group, file.id.fileno, "location", 3)
            source = file.source(place.group, "linear", stream)  # Both have three columns.
            expected = attributes_of(open_trip(group, b"location"), (b"checksum",)).get("checksum")
        fixes = all_rows("location", source)
        linked = any(extent.linked for extent in stream.extents)
        return fixes, expected in (None, checksum(fixes)), not linked

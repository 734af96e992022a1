"""Reads trips from archive files.

h5py runs one call at a time, and its high-level objects cost more than a short trip's spectrum.
So it is only asked where the samples lie, and each thread then reads its own.
"""

import json
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import h5py
import numpy as np
from h5py import h5a, h5d, h5o, h5s, h5t

from jostle.arrays import Floats
from jostle.errors import InputError
from jostle.storage import identity
from jostle.storage.archive import Place
from jostle.storage.hdf5 import as_text, open_file, reading
from jostle.trip import MOST_SAMPLES, WIDTHS, Quality, Stream, Trip
from jostle.zones import zone_name

MOST_OPEN_FILES = 4
LARGEST_KEPT = 1 << 21  # values; a thread keeps arrays up to this size for its next trip
_STREAM_LINKS = {name: name.encode() for name in WIDTHS}


class StoredTrip(NamedTuple):
    trip: Trip
    checksums: dict[str, str]  # of the streams as they were read
    damaged: list[str]  # streams whose checksum is not the stored one
    self_contained: bool  # False if any of it is linked from other files

    def require_intact(self) -> None:
        if self.damaged:
            raise InputError(f"damaged: the checksum of {', '.join(self.damaged)} does not match")


def _attribute(group: Any, name: bytes) -> Any:
    attribute = h5a.open(group, name)
    stored = attribute.get_type()
    if type(stored) is h5t.TypeStringID and not stored.is_variable_str():
        raw = np.empty(attribute.get_storage_size(), np.uint8)
        attribute.read(raw, stored)
        return raw.tobytes().rstrip(b"\0")
    return h5py.Group(group).attrs[name]


def _attributes(group: Any) -> dict[str, str]:
    names: list[bytes] = []
    h5a.iterate(group, names.append)
    wanted = (b"start", b"timezone", b"source", b"device", b"quality", b"checksums", b"stamp")
    return {name.decode(): as_text(_attribute(group, name)) for name in wanted if name in names}


def described_trip(attributes: dict[str, str]) -> Trip:
    """A trip without samples. An attribute that makes no sense is flagged, not fatal."""
    trip = Trip(source=attributes.get("source", ""), device=attributes.get("device", ""))
    for name in ("quality", "start", "timezone"):
        try:
            if not (text := attributes.get(name)):
                continue
            if name == "quality":
                trip.quality = Quality.from_record(json.loads(text))
            elif name == "timezone":
                trip.timezone = zone_name(text)
            elif np.isfinite(start := float(text)):
                trip.start = start
        except (ValueError, KeyError, TypeError, AttributeError):
            trip.quality.flag("ignored", f"the attribute {name} = {attributes[name][:60]!r}")
    return trip


def stored_checksums(attributes: dict[str, str]) -> dict[str, str]:
    return dict(
        pair.split("=", 1) for pair in attributes.get("checksums", "").split() if "=" in pair
    )


class _OpenFile:
    def __init__(self, path: Path) -> None:
        self.file = open_file(path)
        self.id, self.number = self.file.id, self.file.id.fileno
        self.descriptor = (
            None
            if self.file.userblock_size or self.file.driver != "sec2"
            else self.id.get_vfd_handle()
        )
        self.readers = 0


class ArchiveReader:
    """Thread-safe. With `recycle`, a trip's arrays last until its thread reads another."""

    def __init__(self, *, recycle: bool = False) -> None:
        self._files: dict[Path, _OpenFile] = {}
        self._lock = threading.Lock()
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
        for path in [path for path, file in self._files.items() if not file.readers]:
            if len(self._files) > self._most_open:
                self._files.pop(path).file.close()

    @contextmanager
    def _group(self, place: Place) -> Iterator[tuple[_OpenFile, Any]]:
        with reading(place.file):
            with self._lock:
                known = self._files.pop(place.file, None)
                file = self._files[place.file] = known or _OpenFile(place.file)  # newest last
                file.readers += 1
            try:
                group = h5o.open(file.id, place.group)
                if type(group) is not h5py.h5g.GroupID:
                    raise InputError("not a group of streams")
                yield file, group
            finally:
                with self._lock:
                    file.readers -= 1
                    if len(self._files) > self._most_open:
                        self._close_idle()

    def attributes(self, place: Place) -> dict[str, str]:
        with self._group(place) as (_, group):
            return _attributes(group)

    def read(self, place: Place, only_linear: bool = False) -> StoredTrip:
        with self._group(place) as (file, group):
            attributes = _attributes(group)
            trip, self_contained = described_trip(attributes), True
            for name, link in _STREAM_LINKS.items():
                if group.links.exists(link):
                    time, near = self._array(file, group, name, "time", ())
                    values, also = self._array(file, group, name, "values", (WIDTHS[name],))
                    if len(time) != len(values):
                        raise InputError(f"{name} has {len(time)} times but {len(values)} values")
                    setattr(trip, name, Stream(time, values))
                    self_contained &= near and also
                    if only_linear and name == "linear" and len(time) > 1:
                        break
        found = {name: identity.checksum(stream) for name, stream in trip.streams.items()}
        stored = stored_checksums(attributes)
        expected = found if only_linear else stored
        damaged = [name for name in expected if stored.get(name) not in (None, found.get(name))]
        return StoredTrip(trip, found, damaged, self_contained)

    def _room(self, path: str, shape: tuple[int, ...]) -> Floats:
        """Fresh memory costs a page fault every 4 kB, which is more than the read."""
        size = shape[0] * (shape[1] if len(shape) > 1 else 1)
        if not self._recycle or size > LARGEST_KEPT:
            return np.empty(shape)
        buffers: dict[str, Floats] = self._buffers.__dict__
        if path not in buffers or len(buffers[path]) < size:
            buffers[path] = np.empty(size + size // 2)
        return buffers[path][:size].reshape(shape)

    def _array(
        self, file: _OpenFile, group: Any, stream: str, part: str, trailing: tuple[int, ...]
    ) -> tuple[Floats, bool]:
        """The dataset as float64, and whether it lies in this very file."""
        path = f"{stream}/{part}"
        try:
            dataset = h5d.open(group, path.encode())
        except (KeyError, ValueError):
            raise InputError(f"the dataset {path} is missing or damaged") from None
        shape, kind = dataset.shape, dataset.get_type()
        if not shape or shape[1:] != trailing:
            wanted = f"(n, {trailing[0]})" if trailing else "(n,)"
            raise InputError(f"{path} must have shape {wanted}, not {shape}")
        if shape[0] > MOST_SAMPLES:
            raise InputError(f"{path} has more samples than the limit of {MOST_SAMPLES:,}")
        array, here = self._room(path, shape), dataset.fileno == file.number
        if not shape[0]:
            return array, here
        offset = dataset.get_offset()
        if here and offset and file.descriptor is not None and kind == h5t.IEEE_F64LE:
            _read_exactly(file.descriptor, array, offset)
            return array, True
        if kind.get_class() not in (h5t.FLOAT, h5t.INTEGER):
            raise InputError(f"{path} must hold numbers, not {dataset.dtype}")
        dataset.read(h5s.ALL, h5s.ALL, array)
        made = dataset.get_create_plist()
        return array, here and made.get_layout() != h5d.VIRTUAL and not made.get_external_count()


def _read_exactly(descriptor: int, array: Floats, offset: int) -> None:
    rest = array.data.cast("B")
    while rest:
        if not (size := os.preadv(descriptor, [rest], offset)):
            raise InputError("the file is cut short")
        rest, offset = rest[size:], offset + size

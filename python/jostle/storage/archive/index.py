"""The index that spares HDF5's look-ups: each trip's names, attributes and places in the file.

People edit archives with other programs, which know nothing of it. So it is sealed with a checksum
of every byte of the file that is not a sample. Any edit but one of samples in place breaks the
seal, and the index is then ignored.
"""

import os
import struct
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import h5py
import numpy as np
from h5py import h5d, h5t
from numpy.typing import NDArray
from xxhash import xxh3_64

from jostle.storage.archive.lookup import TRIP_ATTRIBUTES, Extent
from jostle.storage.hdf5.attributes import Unusable
from jostle.storage.hdf5.links import UNREACHABLE
from jostle.trip import WIDTHS

INDEX = "jostle_index"
_HEAD = struct.Struct("<3Q")  # the seal, the file's size, the number of trips
_PLACES = struct.Struct(f"<{3 * len(WIDTHS)}q")  # of each stream: its times, its values, its rows
_APART = b"\xff"  # which UTF-8 never holds
_NAMES = [name.decode() for name in TRIP_ATTRIBUTES]
_BLOCK = 1 << 22  # bytes
# The seal must stay cheap, so an archive that is mostly other things gets no index.
_MOST_SEALED, _MORE_A_TRIP = 1 << 22, 1 << 15  # bytes

Extents = dict[str, tuple[Extent, Extent]]


class Indexed(NamedTuple):
    mode: str
    name: str
    group: bytes
    entry: bytes  # empty for a trip that only HDF5 can read


def packed_entry(attributes: dict[str, str], extents: Extents) -> bytes:
    places: list[int] = []
    for name in WIDTHS:
        time, values = extents.get(name, (None, None))
        if time and values and not (time.offset and values.offset):
            return b""
        places += (
            (time.offset or 0, values.offset or 0, time.shape[0]) if time and values else (0, 0, 0)
        )
    if not extents or any(isinstance(text, Unusable) for text in attributes.values()):
        return b""
    return _PLACES.pack(*places) + "\0".join(attributes.get(name, "") for name in _NAMES).encode()


def entry_attributes(entry: bytes) -> dict[str, str]:
    texts = entry[_PLACES.size :].decode(errors="replace").split("\0")
    return dict(zip(_NAMES, texts, strict=False))


def entry_places(entry: bytes) -> tuple[int, ...]:
    """Three numbers for each stream, of which `linear` is the first."""
    return _PLACES.unpack_from(entry)


def entry_extents(entry: bytes, only_linear: bool) -> Extents:
    numbers, extents = iter(entry_places(entry)), {}
    for (name, width), time, values, rows in zip(
        WIDTHS.items(), numbers, numbers, numbers, strict=True
    ):
        if rows:
            extents[name] = (
                Extent(f"{name}/time".encode(), (rows,), time, False, (rows,)),
                Extent(f"{name}/values".encode(), (rows, width), values, False, (rows, width)),
            )
            if only_linear and name == "linear" and rows > 1:
                break
    return extents


def _seal(descriptor: int, index: int, places: NDArray[np.int64]) -> int | None:
    """Of all but the samples and the seal itself. None if the places make no sense."""
    size, streams = os.fstat(descriptor).st_size, places.reshape(-1, len(WIDTHS), 3)
    if not ((places >= 0) & (places < size)).all():
        return None
    lengths = 8 * streams[:, :, 2:] * np.array([(1, width) for width in WIDTHS.values()])
    starts, lengths = (
        np.append(streams[:, :, :2][lengths > 0], index),
        np.append(lengths[lengths > 0], 8),
    )
    ends = np.maximum.accumulate((starts + lengths)[order := np.argsort(starts)])
    firsts, lasts = np.append(0, ends), np.append(starts[order], size)
    between = lasts > firsts
    if ends[-1] > size or (lasts - firsts)[between].sum() > _MOST_SEALED + _MORE_A_TRIP * len(
        places
    ):
        return None
    checksum = xxh3_64()
    for first, last in zip(firsts[between].tolist(), lasts[between].tolist(), strict=True):
        for offset in range(first, last, _BLOCK):
            checksum.update(os.pread(descriptor, min(_BLOCK, last - offset), offset))
    return checksum.intdigest()


def _places_in(body: bytes, trips: int) -> NDArray[np.int64]:
    count = trips * _PLACES.size // 8
    return np.frombuffer(body, "<i8", count, _HEAD.size).reshape(trips, _PLACES.size // 8)


class Unsealed(NamedTuple):
    """An index in a file that HDF5 has yet to close."""

    offset: int
    places: NDArray[np.int64]

    def seal(self, descriptor: int) -> None:
        size = os.fstat(descriptor).st_size
        os.pwrite(descriptor, _HEAD.pack(0, size, len(self.places)), self.offset)
        if (seal := _seal(descriptor, self.offset, self.places)) is not None:
            os.pwrite(descriptor, seal.to_bytes(8, "little"), self.offset)


def write_index(file: h5py.File, trips: Sequence[Indexed]) -> Unsealed | None:
    if file.userblock_size or not any(trip.entry for trip in trips):
        return None
    if any(_APART in trip.group for trip in trips):
        return None
    places = (trip.entry[: _PLACES.size] or bytes(_PLACES.size) for trip in trips)
    texts = (
        text
        for mode, name, group, entry in trips
        for text in (mode.encode(), name.encode(), group, entry[_PLACES.size :])
    )
    body = b"".join([bytes(_HEAD.size), *places, _APART.join(texts)])
    dataset = file.create_dataset(INDEX, data=np.frombuffer(body, np.uint8))
    return Unsealed(dataset.id.get_offset(), _places_in(body, len(trips)))


def _stored(file: h5py.File, descriptor: int) -> tuple[int, bytes] | None:
    dataset: Any = h5d.open(file.id, INDEX.encode())
    offset, size = dataset.get_offset(), dataset.get_storage_size()
    if not offset or not dataset.get_type().equal(h5t.STD_U8LE) or dataset.fileno != file.id.fileno:
        return None
    if not _HEAD.size <= size <= os.fstat(descriptor).st_size:
        return None
    return offset, os.pread(descriptor, size, offset)


def read_index(file: h5py.File, descriptor: int) -> list[Indexed] | None:
    """None if there is none, or it is stale or damaged."""
    with suppress(*UNREACHABLE, struct.error):
        if not (stored := _stored(file, descriptor)):
            return None
        offset, body = stored
        seal, size, count = _HEAD.unpack_from(body)
        if size != os.fstat(descriptor).st_size or count * _PLACES.size > len(body):
            return None
        if seal != _seal(descriptor, offset, _places_in(body, count)):
            return None
        firsts = range(_HEAD.size, end := _HEAD.size + count * _PLACES.size, _PLACES.size)
        texts = iter(body[end:].split(_APART))
        return [
            Indexed(
                mode.decode(), name.decode(), group, rest and body[at : at + _PLACES.size] + rest
            )
            for at, mode, name, group, rest in zip(firsts, texts, texts, texts, texts, strict=True)
        ]
    return None

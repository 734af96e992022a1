"""This module writes and reads an archive's index, which is much faster than asking HDF5.

The index has a row for each trip. The row's "entry" holds the offsets of the trip's samples in the
file, followed by its attributes.

People edit archives with other programs, which know nothing of the index. So it has a "seal", a
checksum of every byte of the file that is not a sample. Every edit changes that checksum, except
one that overwrites samples in place, and the index is then ignored. The checksum must stay cheap,
so an archive that consists mostly of other things than samples gets no seal.
"""

import os
import struct
from contextlib import suppress
from typing import Any, NamedTuple

import h5py
import numpy as np
from h5py import h5d, h5t
from xxhash import xxh3_64

from jostle.storage.archive.lookup import TRIP_ATTRIBUTES, Extents
from jostle.storage.hdf5.attributes import Unusable
from jostle.storage.hdf5.links import LINK_ERRORS
from jostle.storage.hdf5.writing import Draft
from jostle.storage.output import writing
from jostle.trip import WIDTHS

INDEX = "jostle_index"
_HEAD = struct.Struct("<3Q")  # It holds the seal, the file's size and the number of trips.
_PLACES = struct.Struct(f"<{3 * len(WIDTHS)}q")  # See `entry_places`.
_SEPARATOR = b"\xff"  # UTF-8 never holds this byte.
_ATTRIBUTE_NAMES = [name.decode() for name in TRIP_ATTRIBUTES]
_BLOCK = 1 << 22  # bytes
_MOST_SEALED, _MOST_SEALED_PER_TRIP = 1 << 22, 1 << 15  # bytes; the limit is their sum


class IndexRow(NamedTuple):
    """One trip in the index. `entry` is empty if only HDF5 can read the trip."""

    mode: str
    name: str
    group: bytes
    entry: bytes


def pack_entry(attributes: dict[str, str], extents: Extents) -> bytes:
    """Return a trip's entry, or b"" if its samples or attributes have to be read through HDF5."""
    if not extents or any(isinstance(text, Unusable) for text in attributes.values()):
        return b""
    places: list[int] = []
    for name in WIDTHS:
        if name not in extents:
            places += (0, 0, 0)
            continue
        time, values = extents[name]
        if not (time.offset and values.offset):
            return b""
        places += (time.offset, values.offset, time.shape[0])
    texts = "\0".join(attributes.get(name, "") for name in _ATTRIBUTE_NAMES)
    return _PLACES.pack(*places) + texts.encode()


def entry_attributes(entry: bytes) -> dict[str, str]:
    """Return the trip's attributes by name."""
    texts = entry[_PLACES.size :].decode(errors="replace").split("\0")
    return dict(zip(_ATTRIBUTE_NAMES, texts, strict=False))


def entry_places(entry: bytes) -> tuple[int, ...]:
    """Return three numbers for each stream in `WIDTHS`, of which `linear` is the first.

    They are the offset of its times, the offset of its values, and its number of samples.
    """
    return _PLACES.unpack_from(entry)


def _compute_seal(descriptor: int, index_offset: int, body: bytes, trips: int) -> int | None:
    """Return the checksum of the whole file, except for the samples and the seal's own 8 bytes.

    `body` is the index, with rows for this many `trips`. The result is None if its offsets are
    impossible, or if too many bytes would have to be read.
    """
    size = os.fstat(descriptor).st_size
    places = np.frombuffer(body, "<i8", trips * _PLACES.size // 8, _HEAD.size)
    if not ((places >= 0) & (places < size)).all():
        return None
    streams = places.reshape(-1, len(WIDTHS), 3)
    lengths = 8 * streams[:, :, 2:] * np.array([(1, width) for width in WIDTHS.values()])
    skip_starts = np.append(streams[:, :, :2][lengths > 0], index_offset)
    skip_ends = skip_starts + np.append(lengths[lengths > 0], 8)
    order = np.argsort(skip_starts)
    # The checksum covers the bytes from the end of each skipped range to the start of the next.
    starts = np.append(0, np.maximum.accumulate(skip_ends[order]))
    ends = np.append(skip_starts[order], size)
    has_bytes = ends > starts
    limit = _MOST_SEALED + _MOST_SEALED_PER_TRIP * trips
    if starts[-1] > size or (ends - starts)[has_bytes].sum() > limit:
        return None
    checksum = xxh3_64()
    for start, end in zip(starts[has_bytes].tolist(), ends[has_bytes].tolist(), strict=True):
        for offset in range(start, end, _BLOCK):
            checksum.update(os.pread(descriptor, min(_BLOCK, end - offset), offset))
    return checksum.intdigest()


def _index_body(trips: list[IndexRow], entries: dict[bytes, bytes]) -> bytes:
    """Return the bytes of an index with a blank head, or b"" if these trips can have no index."""
    ordered = [entries.get(trip.group, b"") for trip in trips]
    if not any(ordered) or any(_SEPARATOR in trip.group for trip in trips):
        return b""
    places = [entry[: _PLACES.size] or bytes(_PLACES.size) for entry in ordered]
    texts: list[bytes] = []
    for trip, entry in zip(trips, ordered, strict=True):
        texts += (trip.mode.encode(), trip.name.encode(), trip.group, entry[_PLACES.size :])
    return b"".join([bytes(_HEAD.size), *places, _SEPARATOR.join(texts)])


def finish_with_index(draft: Draft, trips: list[IndexRow], entries: dict[bytes, bytes]) -> None:
    """Add an index of these trips if possible, and finish the draft. `entries` are by group.

    The seal is written last, since HDF5 still changes the file while it closes it.
    """
    body = _index_body(trips, entries)
    offset = None
    with draft.editing():
        if body and not draft.file.userblock_size:
            data = np.frombuffer(body, np.uint8)
            offset = draft.file.create_dataset(INDEX, data=data).id.get_offset()
    draft.finish()
    if offset is None:
        return
    with writing(draft.output.shown), draft.output.draft.open("r+b") as file:
        descriptor = file.fileno()
        os.pwrite(descriptor, _HEAD.pack(0, os.fstat(descriptor).st_size, len(trips)), offset)
        if (seal := _compute_seal(descriptor, offset, body, len(trips))) is not None:
            os.pwrite(descriptor, seal.to_bytes(8, "little"), offset)


def _parse_rows(body: bytes, trips: int) -> list[IndexRow]:
    """Return the rows of an index. After the places, each trip has four texts."""
    places = range(_HEAD.size, _HEAD.size + trips * _PLACES.size, _PLACES.size)
    texts = body[places.stop :].split(_SEPARATOR)
    columns = [texts[column::4] for column in range(4)]
    rows = []
    for start, mode, name, group, attributes in zip(places, *columns, strict=True):
        entry = body[start : start + _PLACES.size] + attributes if attributes else b""
        rows.append(IndexRow(mode.decode(), name.decode(), group, entry))
    return rows


def read_index(file: h5py.File, descriptor: int) -> list[IndexRow] | None:
    """Return the rows of the file's index, or None if it is absent, out of date or damaged."""
    with suppress(*LINK_ERRORS, struct.error):
        dataset: Any = h5d.open(file.id, INDEX.encode())
        offset, length = dataset.get_offset(), dataset.get_storage_size()
        file_size = os.fstat(descriptor).st_size
        is_ours = dataset.get_type().equal(h5t.STD_U8LE) and dataset.fileno == file.id.fileno
        if not (offset and is_ours and _HEAD.size <= length <= file_size):
            return None
        body = os.pread(descriptor, length, offset)
        seal, sealed_size, trips = _HEAD.unpack_from(body)
        if sealed_size != file_size or trips * _PLACES.size > len(body):
            return None
        if seal == _compute_seal(descriptor, offset, body, trips):
            return _parse_rows(body, trips)
    return None

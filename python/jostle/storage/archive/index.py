"""This module writes and reads an archive's index, which is much faster than asking HDF5.

The index has a row for each trip. The row's "entry" holds the offsets of the trip's samples in the
file, followed by its attributes. These "places" are numbers for each stream in `WIDTHS`:

- NARROW, in format version 1: the offset of its times, that of its values, and its samples.
- WIDE, in version 2: its samples, its encoding, and the offset and size of up to four datasets.

In memory, an entry starts with one more byte, which is NARROW or WIDE.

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

from jostle.storage.archive.encodings import FLOAT64, Encoding
from jostle.storage.archive.extents import Extents
from jostle.storage.archive.lookup import TRIP_ATTRIBUTES
from jostle.storage.hdf5.attributes import Unusable
from jostle.storage.hdf5.links import LINK_ERRORS
from jostle.storage.hdf5.opening import is_compact
from jostle.storage.hdf5.writing import Draft
from jostle.storage.output import writing
from jostle.trip import WIDTHS

INDEX = "jostle_index"
_HEAD = struct.Struct("<3Q")  # It holds the seal, the file's size and the number of trips.
NARROW, WIDE = 3, 10  # numbers for each stream
_PLACES = {count: struct.Struct(f"<{count * len(WIDTHS)}q") for count in (NARROW, WIDE)}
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
    datasets = [extent for stream in extents.values() for extent in stream.extents]
    if not datasets or not all(extent.offset for extent in datasets):
        return b""
    if any(isinstance(text, Unusable) for text in attributes.values()):
        return b""
    count = NARROW if all(extent.dtype == FLOAT64 for extent in datasets) else WIDE
    places: list[int | None] = []
    for name in WIDTHS:
        numbers: list[int | None] = []
        if (stream := extents.get(name)) and count == NARROW:
            numbers = [stream.extents[1].offset, stream.extents[0].offset, stream.rows]
        elif stream:
            numbers = [stream.rows, stream.encoding]
            numbers += (number for each in stream.extents for number in (each.offset, each.size))
        places += numbers + [0] * (count - len(numbers))
    texts = [attributes.get(name, "") for name in _ATTRIBUTE_NAMES]
    if not texts[-1]:  # Only a trip whose samples were rounded has this one.
        texts.pop()
    return bytes([count]) + _PLACES[count].pack(*places) + "\0".join(texts).encode()


def _entry_texts(entry: bytes) -> bytes:
    return entry[1 + _PLACES[entry[0]].size :] if entry else b""


def entry_attributes(entry: bytes) -> dict[str, str]:
    """Return the trip's attributes by name."""
    texts = _entry_texts(entry).decode(errors="replace").split("\0")
    return dict(zip(_ATTRIBUTE_NAMES, texts, strict=False))


def entry_rows(entry: bytes) -> tuple[int, ...]:
    """Return the number of samples of each stream in `WIDTHS`."""
    places = _PLACES[entry[0]].unpack_from(entry, 1)
    return places[2::NARROW] if entry[0] == NARROW else places[::WIDE]


def _entry_places(entry: bytes, count: int) -> bytes:
    """Return an entry's places with `count` numbers for each stream. They are zero for no entry."""
    if not entry or entry[0] == count:
        return entry[1 : 1 + _PLACES[count].size] or bytes(_PLACES[count].size)
    narrow, wide = _PLACES[NARROW].unpack_from(entry, 1), []
    for number, width in enumerate(WIDTHS.values()):
        time, values, rows = narrow[NARROW * number : NARROW * (number + 1)]
        wide += [rows, Encoding.PLAIN, values, 8 * rows * width, time, 8 * rows, 0, 0, 0, 0]
    return _PLACES[WIDE].pack(*wide)


def _compute_seal(
    descriptor: int, index_offset: int, body: bytes, trips: int, count: int
) -> int | None:
    """Return the checksum of the whole file, except for the samples and the seal's own 8 bytes.

    `body` is the index, with rows for this many `trips` and `count` numbers a stream. The result
    is None if its offsets are impossible, or if too many bytes would have to be read.
    """
    size = os.fstat(descriptor).st_size
    places = np.frombuffer(body, "<i8", trips * count * len(WIDTHS), _HEAD.size)
    streams = places.reshape(-1, len(WIDTHS), count)
    if count == WIDE:  # A logger that sleeps may have more samples than the file has bytes.
        streams = streams[:, :, 2:]
    if not ((streams >= 0) & (streams < size)).all():
        return None
    if count == WIDE:
        offsets, lengths = streams[:, :, ::2], streams[:, :, 1::2]
    else:
        offsets = streams[:, :, :2]
        lengths = 8 * streams[:, :, 2:] * np.array([(1, width) for width in WIDTHS.values()])
    skip_starts = np.append(offsets[lengths > 0], index_offset)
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


def _index_body(trips: list[IndexRow], entries: dict[bytes, bytes], count: int) -> bytes:
    """Return the bytes of an index with a blank head, or b"" if these trips can have no index."""
    ordered = [entries.get(trip.group, b"") for trip in trips]
    ordered = [entry if entry and entry[0] <= count else b"" for entry in ordered]
    if not any(ordered) or any(_SEPARATOR in trip.group for trip in trips):
        return b""
    places = [_entry_places(entry, count) for entry in ordered]
    texts: list[bytes] = []
    for trip, entry in zip(trips, ordered, strict=True):
        texts += (trip.mode.encode(), trip.name.encode(), trip.group, _entry_texts(entry))
    return b"".join([bytes(_HEAD.size), *places, _SEPARATOR.join(texts)])


def finish_with_index(draft: Draft, trips: list[IndexRow], entries: dict[bytes, bytes]) -> None:
    """Add an index of these trips if possible, and finish the draft. `entries` are by group.

    The seal is written last, since HDF5 still changes the file while it closes it.
    """
    offset = None
    with draft.editing():
        count = WIDE if is_compact(draft.file) else NARROW
        body = _index_body(trips, entries, count)
        if body and not draft.file.userblock_size:
            data = np.frombuffer(body, np.uint8)
            offset = draft.file.create_dataset(INDEX, data=data).id.get_offset()
    draft.finish()
    if offset is None:
        return
    with writing(draft.output.shown), draft.output.draft.open("r+b") as file:
        descriptor = file.fileno()
        os.pwrite(descriptor, _HEAD.pack(0, os.fstat(descriptor).st_size, len(trips)), offset)
        if (seal := _compute_seal(descriptor, offset, body, len(trips), count)) is not None:
            os.pwrite(descriptor, seal.to_bytes(8, "little"), offset)


def _parse_rows(body: bytes, trips: int, count: int) -> list[IndexRow]:
    """Return the rows of an index. After the places, each trip has four texts."""
    first_byte, size = bytes([count]), _PLACES[count].size
    places = range(_HEAD.size, _HEAD.size + trips * size, size)
    texts = body[places.stop :].split(_SEPARATOR)
    columns = [texts[column::4] for column in range(4)]
    rows = []
    for start, mode, name, group, attributes in zip(places, *columns, strict=True):
        entry = first_byte + body[start : start + size] + attributes if attributes else b""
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
        count = WIDE if is_compact(file) else NARROW
        if sealed_size != file_size or trips * _PLACES[count].size > len(body):
            return None
        if seal == _compute_seal(descriptor, offset, body, trips, count):
            return _parse_rows(body, trips, count)
    return None

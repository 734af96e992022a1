"""This module writes the HDF5 group of one trip.

It uses h5py's low-level objects, since the high-level ones would cost more than all else in
`ingest`.
"""

import math
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

import h5py
import numpy as np
from h5py import h5a, h5d, h5g, h5p, h5s, h5t

from jostle import _core
from jostle.storage.archive.encodings import DATASETS, Encoding
from jostle.storage.archive.extents import Extent, Extents, StoredStream
from jostle.storage.archive.packing import DatasetToWrite, PackedStream, plain_stream
from jostle.storage.fingerprints import checksum
from jostle.trip import Trip

CHUNK_ROWS = 1 << 15  # samples in a compressed chunk
SLICE_ROWS = 1 << 18  # samples that are written between two checks for Ctrl-C or a full disk


@cache
def _without_times(kind: Any) -> Any:
    """Return a property list that stores no times, so that the same trips make the same file."""
    properties = h5p.create(kind)
    properties.set_obj_track_times(False)
    return properties


@cache
def _utf8_links() -> Any:
    properties = h5p.create(h5p.LINK_CREATE)
    properties.set_char_encoding(h5t.CSET_UTF8)
    return properties


@cache
def _scalar_space() -> Any:
    return h5s.create(h5s.SCALAR)


@lru_cache(maxsize=1024)
def _text_type(size: int) -> Any:
    """Return a text type of fixed length, which is faster to read than h5py's default."""
    return h5t.py_create(h5py.string_dtype(length=size), logical=True)


def new_group(parent: Any, link: bytes) -> Any:
    """Create a low-level group, and return it."""
    link_properties = None if link.isascii() else _utf8_links()
    return h5g.create(parent, link, lcpl=link_properties, gcpl=_without_times(h5p.GROUP_CREATE))


@cache
def _file_type(dtype: np.dtype[Any]) -> Any:
    return h5t.py_create(dtype)


def _write_dataset(
    parent: Any, name: bytes, part: DatasetToWrite, compress: bool, written: Callable[[int], None]
) -> Extent:
    """Write a dataset in slices. `written` is called with the bytes of each slice of a long one."""
    dtype, shape, read = part
    properties, datatype = _without_times(h5p.DATASET_CREATE), _file_type(dtype)
    if compress:
        properties = properties.copy()
        properties.set_chunk((min(shape[0], CHUNK_ROWS), *shape[1:]))
        properties.set_shuffle()
        properties.set_deflate(4)
    dataset = h5d.create(parent, name, datatype, h5s.create_simple(shape), properties)
    if shape[0] <= SLICE_ROWS:
        dataset.write(h5s.ALL, h5s.ALL, read(0, shape[0]), datatype)
    else:
        space = dataset.get_space()
        for first in range(0, shape[0], SLICE_ROWS):
            rows = read(first, min(shape[0], first + SLICE_ROWS))
            space.select_hyperslab((first, 0)[: rows.ndim], rows.shape)
            dataset.write(h5s.create_simple(rows.shape), space, rows, datatype)
            written(rows.nbytes)
    return Extent(name, shape, None if compress else dataset.get_offset(), False, shape, dtype)


def _write_text(group: Any, name: str, text: str) -> None:
    """Write a text attribute, unless the text is empty."""
    if raw := text.encode():
        datatype = _text_type(len(raw))
        h5a.create(group, name.encode(), datatype, _scalar_space()).write(np.array(raw), datatype)


def write_trip(
    group: Any,
    trip: Trip,
    streams: dict[str, PackedStream],
    texts: dict[str, str],
    compress: bool,
    check: Callable[[float], None],
) -> Extents:
    """Write a trip and its streams into its empty group, and return their extents.

    `texts` are its attributes. During a long trip, `check` is often called with the share that is
    written. It may raise.
    """
    if trip.start is not None:
        attribute = h5a.create(group, b"start", h5t.IEEE_F64LE, _scalar_space())
        attribute.write(np.array(float(trip.start)), h5t.NATIVE_DOUBLE)
    for name, text in texts.items():
        _write_text(group, name, text)
    extents: Extents = {}
    clocks: dict[str, str] = {}  # This has the first stream with each set of times.
    done = 0

    def written(size: int) -> None:
        nonlocal done
        done += size
        parts = [part for stream in streams.values() for part in stream.parts.values()]
        check(min(1, done / sum(part.dtype.itemsize * math.prod(part.shape) for part in parts)))

    def write(name: str, stream: PackedStream) -> StoredStream:
        parent, links = new_group(group, name.encode()), DATASETS[stream.encoding]
        if name == "location":
            _write_text(parent, "checksum", stream.checksum)
        if stream.encoding is Encoding.COUNTS:
            h5py.Group(parent).attrs["samples"] = stream.rows
        first = clocks.setdefault(stream.clock, name) if stream.clock else name
        found = {}
        for link, part in stream.parts.items():
            if first != name and link != "values":
                parent.links.create_hard(link.encode(), group, f"{first}/{link}".encode())
                found[link] = extents[first].extents[links.index(link)]
            else:
                found[link] = _write_dataset(parent, link.encode(), part, compress, written)
        return StoredStream(stream.encoding, stream.rows, tuple(found[link] for link in links))

    for name, stream in streams.items():
        extents[name] = write(name, stream)
    if trip.location:
        write("location", plain_stream(_core.array_source(*trip.location), checksum(trip.location)))
    return extents

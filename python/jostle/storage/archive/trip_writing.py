"""Writes one trip's group. h5py's high-level objects would cost more than all else in `ingest`."""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

import h5py
import numpy as np
from h5py import h5a, h5d, h5g, h5p, h5s, h5t

from jostle.base.types import Floats
from jostle.storage.archive.index import Extents
from jostle.storage.archive.lookup import Extent
from jostle.storage.fingerprints import checksum
from jostle.trip import Stream, Trip

CHUNK_ROWS, SLICE_ROWS = 1 << 15, 1 << 18


@cache
def _plain(kind: Any) -> Any:
    """Without the times of creation, so that the same trips make the same file."""
    (properties := h5p.create(kind)).set_obj_track_times(False)
    return properties


@cache
def _utf8_links() -> Any:
    (properties := h5p.create(h5p.LINK_CREATE)).set_char_encoding(h5t.CSET_UTF8)
    return properties


@cache
def _scalar() -> Any:
    return h5s.create(h5s.SCALAR)


@lru_cache(maxsize=1024)
def _text_type(size: int) -> Any:
    """Of fixed length, which reads faster than h5py's default."""
    return h5t.py_create(h5py.string_dtype(length=size), logical=True)


def new_group(parent: Any, link: bytes) -> Any:
    names = None if link.isascii() else _utf8_links()
    return h5g.create(parent, link, lcpl=names, gcpl=_plain(h5p.GROUP_CREATE))


def _dataset(
    parent: Any, name: bytes, array: Floats, compress: bool, check: Callable[[], None]
) -> Extent:
    properties = _plain(h5p.DATASET_CREATE)
    if compress:
        properties = properties.copy()
        properties.set_chunk((min(len(array), CHUNK_ROWS), *array.shape[1:]))
        properties.set_shuffle()
        properties.set_deflate(4)
    dataset = h5d.create(parent, name, h5t.IEEE_F64LE, h5s.create_simple(array.shape), properties)
    if len(array) <= SLICE_ROWS:
        dataset.write(h5s.ALL, h5s.ALL, np.ascontiguousarray(array), h5t.NATIVE_DOUBLE)
    else:
        for first in range(0, len(array), SLICE_ROWS):
            h5py.Dataset(dataset)[first : first + SLICE_ROWS] = array[first : first + SLICE_ROWS]
            check()
    return Extent(name, array.shape, None if compress else dataset.get_offset(), False, array.shape)


def _write_text(group: Any, name: str, text: str) -> None:
    if raw := text.encode():
        kind = _text_type(len(raw))
        h5a.create(group, name.encode(), kind, _scalar()).write(np.array(raw), kind)


def write_trip(
    group: Any, trip: Trip, texts: dict[str, str], compress: bool, check: Callable[[], None]
) -> Extents:
    """`check` is called often during a long trip, and may raise."""
    if trip.start is not None:
        attribute = h5a.create(group, b"start", h5t.IEEE_F64LE, _scalar())
        attribute.write(np.array(float(trip.start)), h5t.NATIVE_DOUBLE)
    for name, text in texts.items():
        _write_text(group, name, text)

    def write(name: str, stream: Stream) -> tuple[Extent, Extent]:
        parent = new_group(group, name.encode())
        if name == "location":
            _write_text(parent, "checksum", checksum(stream))
        return (
            _dataset(parent, b"time", stream.time, compress, check),
            _dataset(parent, b"values", stream.values, compress, check),
        )

    extents = {name: write(name, stream) for name, stream in trip.streams.items()}
    if trip.location:
        write("location", trip.location)
    return extents

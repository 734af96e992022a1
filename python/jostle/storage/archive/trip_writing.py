"""This module writes the HDF5 group of one trip.

It uses h5py's low-level objects, since the high-level ones would cost more than all else in
`ingest`.
"""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

import h5py
import numpy as np
from h5py import h5a, h5d, h5g, h5p, h5s, h5t

from jostle.base.types import Floats
from jostle.storage.archive.lookup import Extent, Extents
from jostle.storage.fingerprints import checksum
from jostle.trip import Stream, Trip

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


def _write_dataset(
    parent: Any, name: bytes, array: Floats, compress: bool, check: Callable[[], None]
) -> Extent:
    properties = _without_times(h5p.DATASET_CREATE)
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
    """Write a text attribute, unless the text is empty."""
    if raw := text.encode():
        datatype = _text_type(len(raw))
        h5a.create(group, name.encode(), datatype, _scalar_space()).write(np.array(raw), datatype)


def write_trip(
    group: Any, trip: Trip, texts: dict[str, str], compress: bool, check: Callable[[], None]
) -> Extents:
    """Write a trip into its empty group, and return the extents of its streams.

    `texts` are its attributes. `check` is called often during a long trip, and may raise.
    """
    if trip.start is not None:
        attribute = h5a.create(group, b"start", h5t.IEEE_F64LE, _scalar_space())
        attribute.write(np.array(float(trip.start)), h5t.NATIVE_DOUBLE)
    for name, text in texts.items():
        _write_text(group, name, text)

    def write(name: str, stream: Stream) -> tuple[Extent, Extent]:
        parent = new_group(group, name.encode())
        if name == "location":
            _write_text(parent, "checksum", checksum(stream))
        time = _write_dataset(parent, b"time", stream.time, compress, check)
        return time, _write_dataset(parent, b"values", stream.values, compress, check)

    extents = {name: write(name, stream) for name, stream in trip.streams.items()}
    if trip.location:
        write("location", trip.location)
    return extents

"""This module asks HDF5 how a trip's streams are stored, and where in the file they are."""

import math
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from h5py import h5d, h5t

from jostle.base.flags.reasons import Reason
from jostle.errors import InputError
from jostle.storage.archive.encodings import DATASETS, FLOAT32, FLOAT64, ROW_FORMATS, Encoding
from jostle.storage.archive.lookup import attributes_of, open_trip
from jostle.storage.hdf5.links import LINK_ERRORS, open_link
from jostle.storage.hdf5.unwritten import require_written
from jostle.trip import MOST_STREAMED_SAMPLES, WIDTHS

Shape = tuple[int, ...]


class Extent(NamedTuple):
    """The position and the shape of one of a stream's datasets.

    Attributes
    ----------
    path
        The path of the dataset within its trip's group.
    shape
        The shape in memory, which is (n,) or (n, width).
    offset
        The offset in the file if the bytes there are the array itself, and otherwise None.
    linked
        The data are in another file.
    stored_shape
        The shape in the file. MATLAB and R write (width, n), and MATLAB writes (1, n) for (n,).
    dtype
        The type in memory.
    """

    path: bytes
    shape: Shape
    offset: int | None
    linked: bool
    stored_shape: Shape
    dtype: np.dtype[Any] = FLOAT64

    @property
    def row_axis(self) -> int:
        """The axis of `stored_shape` along which the samples lie."""
        return int(self.stored_shape[0] != self.shape[0])

    @property
    def row_bytes(self) -> int:
        """The size of one row in memory."""
        return self.dtype.itemsize * math.prod(self.shape[1:])

    @property
    def size(self) -> int:
        """The size of all rows in memory, in bytes."""
        return self.shape[0] * self.row_bytes


class StoredStream(NamedTuple):
    """A stream's encoding, its number of samples, and its datasets in the order of `DATASETS`."""

    encoding: Encoding
    rows: int
    extents: tuple[Extent, ...]


Extents = dict[str, StoredStream]  # The key is the stream's name.


def _sample_shape(stored: Shape | None, trailing: Shape) -> Shape | None:
    """Return a stored shape as (n, *trailing), transposed if need be, or None if it cannot fit."""
    if stored and stored[1:] == trailing:
        return stored
    width = trailing[0] if trailing else 1
    if stored and len(stored) == 2 and width in stored:
        return (stored[1] if stored[0] == width else stored[0], *trailing)
    return None


def _open_dataset(group: Any, path: str) -> Any:
    try:
        return h5d.open(group, path.encode())
    except LINK_ERRORS:
        open_link(group, path.encode())  # If a link is broken, this raises the better error.
        raise InputError(f"{path} is not a dataset") from None


def _located(dataset: Any, extent: Extent, as_in_memory: bool) -> Extent:
    """Return the extent with its offset, or else check that HDF5 has all the data."""
    offset = dataset.get_offset() if as_in_memory and not extent.linked else None
    # After a user block, even a dataset without storage has an offset.
    if offset and dataset.get_storage_size():
        return extent._replace(offset=offset)
    try:
        require_written(dataset)
    except InputError as error:
        raise InputError(f"{extent.path.decode()} {error}") from None
    properties = dataset.get_create_plist()
    elsewhere = properties.get_layout() == h5d.VIRTUAL or properties.get_external_count() > 0
    return extent._replace(linked=extent.linked or elsewhere)


def _numbers_extent(group: Any, file_number: object, path: str, trailing: Shape) -> Extent:
    """Check times or values, which may have any real type. `trailing` is the shape of a sample."""
    dataset = _open_dataset(group, path)
    stored, datatype = dataset.shape, dataset.get_type()
    shape = _sample_shape(stored, trailing)
    if not shape:
        wanted = f"(n, {trailing[0]})" if trailing else "(n,)"
        raise InputError(f"{path} must have shape {wanted}, not {stored}")
    if shape[0] > MOST_STREAMED_SAMPLES:
        raise InputError(f"{path} has more samples than the limit of {MOST_STREAMED_SAMPLES:,}")
    double = datatype.equal(h5t.IEEE_F64LE)
    if not double and datatype.get_class() not in (h5t.FLOAT, h5t.INTEGER):
        raise InputError(f"{path} must hold numbers, not {dataset.dtype}")
    single = bool(trailing) and not double and datatype.equal(h5t.IEEE_F32LE)
    linked, dtype = dataset.fileno != file_number, FLOAT32 if single else FLOAT64
    extent = Extent(path.encode(), shape, None, linked, stored, dtype)
    return _located(dataset, extent, shape == stored and (double or single))


def _encoded_extent(group: Any, file_number: object, path: str) -> Extent:
    """Check a dataset that only a compact archive has. It must have its own type and shape."""
    dtype, row_shapes = ROW_FORMATS[path.partition("/")[2]]
    dataset = _open_dataset(group, path)
    shape = dataset.shape
    fits = shape and 0 < shape[0] <= MOST_STREAMED_SAMPLES and shape[1:] in row_shapes
    if not fits or dataset.dtype != dtype:
        raise Reason.DAMAGED_ENCODING.refusal(dataset=path)
    extent = Extent(path.encode(), shape, None, dataset.fileno != file_number, shape, dtype)
    return _located(dataset, extent, True)


def _counts_stream(group: Any, file_number: object, name: str) -> StoredStream:
    """Return a logger's stream. Its datasets do not show its length, so an attribute has that."""
    paths = [f"{name}/{link}" for link in DATASETS[Encoding.COUNTS]]
    extents = tuple(_encoded_extent(group, file_number, path) for path in paths)
    text = attributes_of(open_trip(group, name.encode()), (b"samples",)).get("samples", "")
    if not (text.isdecimal() and 0 < float(text) <= MOST_STREAMED_SAMPLES):
        raise Reason.DAMAGED_ENCODING.refusal(dataset=f"the attribute samples of {name}")
    return StoredStream(Encoding.COUNTS, int(text), extents)


def _encoding(group: Any, name: str) -> Encoding:
    """Return a stream's encoding. A stream that has `time` is plain, whatever else it has."""
    with suppress(*LINK_ERRORS):
        if name in WIDTHS and not group.links.exists(f"{name}/time".encode()):
            for encoding in (Encoding.STEPS, Encoding.COUNTS):
                if any(
                    group.links.exists(f"{name}/{link}".encode()) for link in DATASETS[encoding][1:]
                ):
                    return encoding
    return Encoding.PLAIN


def stream_extents(group: Any, file_number: object, name: str, width: int) -> StoredStream:
    """Return where a stream's datasets are. `file_number` is the archive's in HDF5."""
    encoding = _encoding(group, name)
    if encoding is Encoding.COUNTS:
        return _counts_stream(group, file_number, name)
    if encoding is Encoding.STEPS:
        times = [
            _encoded_extent(group, file_number, f"{name}/{link}") for link in ("steps", "anchors")
        ]
    else:
        times = [_numbers_extent(group, file_number, f"{name}/time", ())]
    values = _numbers_extent(group, file_number, f"{name}/values", (width,))
    if (rows := times[0].shape[0]) != values.shape[0]:
        raise InputError(f"{name} has {rows} times but {values.shape[0]} values")
    return StoredStream(encoding, rows, (values, *times))


def extents_of(group: Any, file_number: object, only_linear: bool) -> Extents:
    """Return the extents of a trip's streams.

    With `only_linear`, the other streams are left out if `linear` has two samples or more.
    """
    streams = {}
    for name, width in WIDTHS.items():
        if group.links.exists(name.encode()):
            streams[name] = stream_extents(group, file_number, name, width)
            if only_linear and name == "linear" and streams[name].rows > 1:
                break
    return streams

"""This module prepares the datasets of a trip's streams, so that one thread can write them."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from xxhash import xxh3_128

from jostle import _core
from jostle.storage.archive.encodings import DATASETS, FLOAT32, FLOAT64, ROW_FORMATS, Encoding

HASHED_BYTES = 1 << 20  # at a time


class DatasetToWrite(NamedTuple):
    """One dataset that is to be written. `read(first, last)` returns those of its rows."""

    dtype: np.dtype[Any]
    shape: tuple[int, ...]
    read: Callable[[int, int], NDArray[Any]]


class PackedStream(NamedTuple):
    """A stream that is ready to be written.

    Attributes
    ----------
    encoding, rows
        How it is stored, and its number of samples.
    parts
        Its datasets by name, in the order in which they are written.
    checksum
        The checksum of the samples that a reader will get.
    clock
        If it is not empty, other streams with the same text have the same datasets of times.
    """

    encoding: Encoding
    rows: int
    parts: dict[str, DatasetToWrite]
    checksum: str
    clock: str = ""


def plain_stream(source: _core.SampleSource, checksum: str) -> PackedStream:
    """Return a stream as float64. Its samples are read from the source while they are written."""
    held = source.hold() if source.in_memory else None

    def read(times: bool, first: int, last: int) -> NDArray[Any]:
        if held:
            return held[0 if times else 1][first:last]
        return _core.part_of_source(source, first, last, times)

    time = DatasetToWrite(FLOAT64, (len(source),), partial(read, True))
    values = DatasetToWrite(FLOAT64, (len(source), source.width), partial(read, False))
    return PackedStream(Encoding.PLAIN, len(source), {"time": time, "values": values}, checksum)


def _part(name: str, dataset: _core.Dataset, rows: int, width: int) -> DatasetToWrite:
    """Give a type and a shape to the bytes of a dataset of a stream that has this many rows."""
    trailing: tuple[int, ...] = ()
    dtype: np.dtype[Any] = FLOAT64
    if name == "values":
        dtype, trailing = FLOAT32 if dataset.size == 4 * rows * width else FLOAT64, (width,)
    elif name in ROW_FORMATS:
        dtype, shapes = ROW_FORMATS[name]
        trailing = (dataset.size // rows,) if name == "steps" else shapes[0]
    row_bytes = dtype.itemsize * math.prod(trailing)

    def read(first: int, last: int) -> NDArray[Any]:
        data = dataset.read(first * row_bytes, (last - first) * row_bytes)
        return data.view(dtype).reshape(-1, *trailing)

    return DatasetToWrite(dtype, (dataset.size // row_bytes, *trailing), read)


def _digest(datasets: list[_core.Dataset]) -> str:
    """Return a hash of the sizes and the bytes of these datasets."""
    state = xxh3_128(repr([dataset.size for dataset in datasets]).encode())
    for dataset in datasets:
        for offset in range(0, dataset.size, HASHED_BYTES):
            state.update(dataset.read(offset, min(HASHED_BYTES, dataset.size - offset)).data)
            _core.checkpoint()
    return state.hexdigest()


def compact_stream(
    name: str, source: _core.SampleSource, original: _core.SampleSource, exact: bool
) -> PackedStream:
    """Encode a repaired stream. `original` is the stream before that, and `exact` loses no bit."""
    number, datasets = _core.compacted(source, original, name, exact)
    encoding, rows = Encoding(number), len(source)
    checksum = _core.checksum(_core.stored_source(name, encoding, rows, datasets))
    named = zip(DATASETS[encoding], datasets, strict=True)
    parts = {link: _part(link, dataset, rows, source.width) for link, dataset in named}
    clock = "" if encoding is Encoding.COUNTS else _digest(datasets[1:])
    return PackedStream(encoding, rows, parts, checksum, clock)

"""This module reads through HDF5 those datasets that the core cannot read from the file itself."""

from pathlib import Path
from typing import Any

import numpy as np
from h5py import h5d, h5s
from numpy.typing import NDArray

from jostle import _core
from jostle.errors import InputError
from jostle.storage.archive.extents import Extent
from jostle.storage.hdf5.opening import reading
from jostle.storage.hdf5.unwritten import require_filters

SLICE_ROWS = 1 << 18


def read_rows(dataset: Any, extent: Extent, first: int, rows: int) -> NDArray[Any]:
    """Return up to this many rows from the row `first`. HDF5 decompresses and converts them."""
    name, stored = extent.path.decode(), extent.stored_shape
    if dataset.shape != stored:
        raise InputError(f"{name} was resized while it was being read")
    rows = min(rows, extent.shape[0] - first)
    start, count = [0] * len(stored), list(stored)
    start[extent.row_axis], count[extent.row_axis] = first, rows
    array = np.empty(count, extent.dtype)
    if array.size:
        wanted = dataset.get_space()
        if rows < extent.shape[0]:
            wanted.select_hyperslab(tuple(start), tuple(count))
        try:
            # HDF5 is given the array's size, so that it fails rather than write past its end.
            dataset.read(h5s.create_simple(array.shape), wanted, array)
        except OSError:
            try:
                require_filters(dataset)
            except InputError as error:
                raise InputError(f"{name} {error}") from None
            raise
    array = array.T if extent.row_axis else array
    return np.ascontiguousarray(array).reshape(rows, *extent.shape[1:])


def sliced(dataset: Any, extent: Extent, path: Path) -> _core.Dataset:
    """Return a dataset that the core reads in slices, with errors that name the file `path`."""
    properties = dataset.get_create_plist()
    chunked = properties.get_layout() == h5d.CHUNKED
    compressed = chunked and properties.get_nfilters() > 0
    # HDF5 decompresses whole chunks.
    chunk = properties.get_chunk()[extent.row_axis] if compressed else 1
    rows = -(-SLICE_ROWS // chunk) * chunk

    def fetch(offset: int) -> NDArray[Any]:
        with reading(path):
            return read_rows(dataset, extent, offset // extent.row_bytes, rows)

    return _core.sliced_dataset(extent.size, rows * extent.row_bytes, compressed, fetch)

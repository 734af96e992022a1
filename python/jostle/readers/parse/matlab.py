"""MATLAB files from v4 to v7.3. This module is run by `isolation`."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from tempfile import NamedTemporaryFile
from typing import Any

from jostle.errors import InputError
from jostle.readers.parse.isolation import Source, require, size_of
from jostle.readers.parse.limits import check_unpacked
from jostle.readers.parse.matlab_values import Converter
from jostle.readers.parse.series import Sheet
from jostle.readers.parse.variables import variable_sheets

_NO_OBJECTS = (bytes(8), b" " * 8)  # in the header, for the offset of the objects' contents


@contextmanager
def _as_path(source: Source) -> Iterator[str]:
    """mat-io opens only paths. On Linux, a file from a zip stays in memory all the same."""
    if not isinstance(source, bytes):
        yield str(source)
        return
    in_memory = hasattr(os, "memfd_create")
    with os.fdopen(os.memfd_create("mat"), "wb") if in_memory else NamedTemporaryFile() as file:
        file.write(source)
        file.flush()
        yield f"/proc/self/fd/{file.fileno()}" if in_memory else str(file.name)


def _check_hdf5(source: Source) -> None:
    """HDF5 fills in what was declared and never stored, and follows links to other files."""
    import h5py

    declared = 0

    def visit(name: str, link: Any) -> bool | None:
        nonlocal declared
        if not isinstance(link, h5py.HardLink):
            return True
        if isinstance(item := file[name], h5py.Dataset):
            declared += item.nbytes
            return bool(item.external or item.is_virtual) or None
        return None

    with h5py.File(BytesIO(source) if isinstance(source, bytes) else source, "r") as file:
        if file.visititems_links(visit):
            raise InputError("it links to data elsewhere, which MATLAB's own files never do")
    check_unpacked(declared, size_of(source))


def _load(source: Source) -> dict[str, Any]:
    with BytesIO(source) if isinstance(source, bytes) else source.open("rb") as file:
        head = file.read(128)
        v4, hdf5 = 0 in head[:4], head[124:] in (b"\0\2IM", b"\2\0MI")
        if v4 or (not hdf5 and head[116:124] in _NO_OBJECTS):
            from scipy.io import loadmat

            file.seek(0)
            return dict(loadmat(file))
    require(
        "matio",
        "matlab",
        "a MATLAB v7.3 file" if hdf5 else "a MATLAB file with tables or other objects",
    )
    from matio import load_from_mat
    from matio.v7 import loadmat7

    # Raw, because its own conversion to DataFrames would drop the time zone.
    if hdf5:
        _check_hdf5(source)
    if hdf5 and isinstance(source, bytes):  # HDF5 cannot open a file in memory by its path
        return dict(
            loadmat7(BytesIO(source), "<" if head[126:] == b"IM" else ">", None, True, False)
        )
    with _as_path(source) as path:
        return dict(load_from_mat(path, raw_data=True))


def matlab_sheets(name: str, source: Source) -> list[Sheet]:
    variables = {key: value for key, value in _load(source).items() if not key.startswith("__")}
    if unread := next((value for value in variables.values() if isinstance(value, str)), None):
        raise ValueError(unread)  # SciPy puts its message in a broken variable's place
    return variable_sheets(name, Converter(size_of(source)).scope(variables))

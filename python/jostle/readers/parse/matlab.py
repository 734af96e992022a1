"""Read MATLAB files from v4 to v7.3. `isolation` runs this module in a worker process."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from tempfile import NamedTemporaryFile
from typing import Any

from jostle.errors import InputError
from jostle.readers.parse.isolation import PathOrBytes, require_extra, size_of
from jostle.readers.parse.limits import check_unpacked
from jostle.readers.parse.matlab_values import MatlabConverter
from jostle.readers.parse.series import Sheet
from jostle.readers.parse.variables import variable_sheets

_NO_OBJECTS = (bytes(8), b" " * 8)  # the header's offset of the objects, in a file that has none


@contextmanager
def _as_path(mat_file: PathOrBytes) -> Iterator[str]:
    """Yield a path to the file, because mat-io opens only paths.

    On Linux, a file from a zip still stays in memory.
    """
    if not isinstance(mat_file, bytes):
        yield str(mat_file)
        return
    in_memory = hasattr(os, "memfd_create")
    with os.fdopen(os.memfd_create("mat"), "wb") if in_memory else NamedTemporaryFile() as file:
        file.write(mat_file)
        file.flush()
        yield f"/proc/self/fd/{file.fileno()}" if in_memory else str(file.name)


def _check_hdf5(mat_file: PathOrBytes) -> None:
    """Refuse a v7.3 file that declares too much data, or that links to other files.

    HDF5 would fill in data that was declared and never stored, and it would follow the links.
    """
    import h5py

    declared = 0

    def points_elsewhere(name: str, link: Any) -> bool | None:
        nonlocal declared
        if not isinstance(link, h5py.HardLink):
            return True
        item = file[name]
        if isinstance(item, h5py.Dataset):
            declared += item.nbytes
            if item.external or item.is_virtual:
                return True
        return None  # Any other value would end the visit.

    with h5py.File(BytesIO(mat_file) if isinstance(mat_file, bytes) else mat_file, "r") as file:
        if file.visititems_links(points_elsewhere):
            raise InputError("it links to data elsewhere, which MATLAB's own files never do")
    check_unpacked(declared, size_of(mat_file))


def _load(mat_file: PathOrBytes) -> dict[str, Any]:
    """Return a file's variables by name. SciPy reads plain files, and mat-io all others.

    mat-io is asked for raw data, because its conversion to DataFrames would drop the time zone.
    """
    with BytesIO(mat_file) if isinstance(mat_file, bytes) else mat_file.open("rb") as file:
        head = file.read(128)
        v4 = 0 in head[:4]
        hdf5 = head[124:] in (b"\0\2IM", b"\2\0MI")
        if v4 or (not hdf5 and head[116:124] in _NO_OBJECTS):
            from scipy.io import loadmat

            file.seek(0)
            return dict(loadmat(file))
    what = "a MATLAB v7.3 file" if hdf5 else "a MATLAB file with tables or other objects"
    require_extra("matio", "matlab", what)
    from matio import load_from_mat
    from matio.v7 import loadmat7

    if hdf5:
        _check_hdf5(mat_file)
    if hdf5 and isinstance(mat_file, bytes):  # HDF5 cannot open a file in memory by its path.
        byte_order = "<" if head[126:] == b"IM" else ">"
        return dict(loadmat7(BytesIO(mat_file), byte_order, None, True, False))
    with _as_path(mat_file) as path:
        return dict(load_from_mat(path, raw_data=True))


def matlab_sheets(name: str, file: PathOrBytes) -> list[Sheet]:
    """Read the tables in a MATLAB file."""
    variables = {key: value for key, value in _load(file).items() if not key.startswith("__")}
    for value in variables.values():
        if isinstance(value, str) and value:  # SciPy puts its error in place of a broken variable.
            raise ValueError(value)
    return variable_sheets(name, MatlabConverter(size_of(file)).scope(variables))

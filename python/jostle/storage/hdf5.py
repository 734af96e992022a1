"""Opens HDF5 files, and tells archives from results and from other people's files."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from jostle.errors import InputError
from jostle.naming import printable

ARCHIVE, RESULTS = "jostle-archive", "jostle-results"
FORMAT_VERSION = 1
LIBRARY_VERSIONS = ("v108", "v110")  # indexed wide groups, and still read by MATLAB and R
METADATA_CACHE = 1 << 19  # bytes on disk, which take some twenty times that in memory

_WHAT = {ARCHIVE: "an archive", RESULTS: "a results file"}


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Names the file in errors. h5py maps damage to any of these types."""
    try:
        yield
    except InputError as error:
        raise InputError(printable(f"{path}: {error}")) from None
    except (OSError, KeyError, RuntimeError, TypeError, ValueError) as error:
        raise InputError(printable(f"{path}: {_cause(error)}")) from None


def _cause(error: Exception) -> str:
    if isinstance(error, OSError) and error.errno:
        return f"cannot be read ({os.strerror(error.errno)})"
    detail = re.sub(r"^[^(]*\((.*)\)\W*$", r"\1", str(error))
    return "not an HDF5 file" if "file signature" in detail else f"damaged or cut short ({detail})"


def limit_cache(file: h5py.File) -> None:
    """Left alone, HDF5's cache grows by hundreds of megabytes over many small trips."""
    config = file.id.get_mdc_config()
    config.set_initial_size = 1
    config.initial_size = config.min_size = config.max_size = METADATA_CACHE
    file.id.set_mdc_config(config)


def open_file(path: Path) -> h5py.File:
    try:
        file = h5py.File(path, "r")
    except OSError as error:
        if "lock" not in str(error).partition("(")[2] or isinstance(error, BlockingIOError):
            raise
        file = h5py.File(path, "r", locking=False)  # a network file system without locks
    limit_cache(file)
    return file


def as_text(value: Any) -> str:
    """An attribute as any of h5py, MATLAB and R write one."""
    value = value.item() if isinstance(value, np.ndarray) and value.size == 1 else value
    return printable(
        value.decode(errors="backslashreplace") if isinstance(value, bytes) else str(value)
    )


def kind_of(file: h5py.File) -> str:
    """ARCHIVE or RESULTS. A file in the archive's layout needs no mark."""
    kind = as_text(file.attrs.get("format", ""))
    if kind in _WHAT:
        version = as_text(file.attrs.get("format_version", FORMAT_VERSION))
        if not version.isdigit() or int(version) > FORMAT_VERSION:
            raise InputError(f"its format version is {version}, which needs a newer jostle")
        return kind
    trips = file.get("trips")
    if isinstance(trips, h5py.Group) and (
        not len(trips) or any(isinstance(mode, h5py.Group) for mode in trips.values())
    ):
        return ARCHIVE
    raise InputError("neither an archive nor a results file: it has no /trips/<mode>/<trip> groups")


def require(file: h5py.File, kind: str) -> None:
    if (found := kind_of(file)) != kind:
        raise InputError(f"{_WHAT[found]}, not {_WHAT[kind]}")


def file_kind(path: Path) -> str:
    with reading(path), open_file(path) as file:
        return kind_of(file)


def is_kind(kind: str, path: Path) -> bool:
    try:
        return file_kind(path) == kind
    except InputError:
        return False

"""This module opens HDF5 files, and finds out whether one is an archive, results or neither."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import h5py

from jostle.base.naming import printable
from jostle.errors import InputError, OutputError
from jostle.storage.hdf5.attributes import Unusable, read_attribute, text_attribute
from jostle.storage.hdf5.failures import Failure, failure_of
from jostle.storage.hdf5.links import follow_link, open_link

ARCHIVE, RESULTS = "jostle-archive", "jostle-results"
FORMAT_VERSION = 1
COMPACT_VERSION = 2  # Only an archive can have it.
LIBRARY_VERSIONS = ("v108", "v110")  # These index large groups, and MATLAB and R still read them.
METADATA_CACHE = 1 << 19  # bytes on disk; they take about twenty times as much in memory

_KIND_NAMES = {ARCHIVE: "an archive", RESULTS: "a results file"}


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn an error in the block into an InputError that names the file.

    h5py reports a damaged file with any of the built-in types that are caught here.
    """
    try:
        yield
    except OutputError:  # A write failed while this file was being read.
        raise
    except InputError as error:
        raise InputError(printable(f"{path}: {error}")) from None
    except (OSError, KeyError, RuntimeError, TypeError, ValueError) as error:
        raise InputError(printable(f"{path}: {cause_of(error)}")) from None


def cause_of(error: Exception) -> str:
    """Return the reason why a file could not be read, in words for the user."""
    failure = failure_of(error)
    if failure is Failure.OPEN_FOR_WRITING:
        return "another program has it open for writing, or did not close it"
    if isinstance(error, OSError) and error.errno:
        return f"cannot be read ({os.strerror(error.errno)})"
    if failure is Failure.NOT_HDF5:
        return "not an HDF5 file"
    detail = re.sub(r"^[^(]*\((.*)\)\W*$", r"\1", str(error))
    return f"damaged or cut short ({detail})"


def limit_cache(file: h5py.File) -> None:
    """Limit HDF5's metadata cache, which would grow by hundreds of megabytes over many trips."""
    config = file.id.get_mdc_config()
    config.set_initial_size = 1
    config.initial_size = config.min_size = config.max_size = METADATA_CACHE
    file.id.set_mdc_config(config)


def open_file(path: Path) -> h5py.File:
    """Open a file for reading, without a lock if the file system has no locks."""
    try:
        file = h5py.File(path, "r")
    except OSError as error:
        if failure_of(error) is not Failure.NO_LOCKS:
            raise
        file = h5py.File(path, "r", locking=False)
    limit_cache(file)
    return file


def is_being_written(file: h5py.File) -> bool:
    """Return whether this process also has the file open for writing.

    HDF5 then shares that open file, with the changes that are not yet on disk.
    """
    return bool(file.id.get_intent() & h5py.h5f.ACC_RDWR)


def descriptor_of(file: h5py.File) -> int | None:
    """Return the file's descriptor, or None if a direct read could differ from h5py's values."""
    if file.driver != "sec2" or file.userblock_size or is_being_written(file):
        return None
    return int(file.id.get_vfd_handle())


def size_and_time(file: int | Path) -> tuple[int, int]:
    """Return the size and the modification time of a file, given by descriptor or by path."""
    stat = os.stat(file)  # noqa: PTH116
    return stat.st_size, stat.st_mtime_ns


def format_version(file: h5py.File) -> float:
    """Return the file's version. MATLAB and R save every number as a float, so 1.0 counts as 1."""
    if "format_version" not in file.attrs:
        return FORMAT_VERSION
    text = read_attribute(file.id, b"format_version") or "1"
    if not re.fullmatch(r"\s*[0-9]+(\.[0-9]*)?\s*", text):
        shown = text if isinstance(text, Unusable) else repr(text[:60])
        raise InputError(f"its attribute format_version must be a number, but is {shown}")
    return float(text)


def is_compact(file: h5py.File) -> bool:
    """Return whether an archive has the version that allows compact streams."""
    return text_attribute(file, "format") == ARCHIVE and format_version(file) == COMPACT_VERSION


def kind_of(file: h5py.File) -> str:
    """Return ARCHIVE or RESULTS. A file with an archive's layout needs no attribute `format`."""
    kind = text_attribute(file, "format")
    if kind in _KIND_NAMES:
        version = format_version(file)
        if version > FORMAT_VERSION and (kind, version) != (ARCHIVE, COMPACT_VERSION):
            raise InputError(f"its format version is {version:g}, which needs a newer jostle")
        return kind
    if file.id.links.exists(b"trips") and type(open_link(file.id, b"/trips")) is h5py.h5g.GroupID:
        trips = file["trips"]
        modes = (follow_link(trips, link) for link in trips)
        if not len(trips) or any(isinstance(mode, h5py.Group | None) for mode in modes):
            return ARCHIVE
    raise InputError("neither an archive nor a results file: it has no /trips/<mode>/<trip> groups")


def require_kind(file: h5py.File, kind: str) -> None:
    """Raise InputError unless the file is of this kind, which is ARCHIVE or RESULTS."""
    if (actual := kind_of(file)) != kind:
        raise InputError(f"{_KIND_NAMES[actual]}, not {_KIND_NAMES[kind]}")


def is_kind(kind: str, path: Path) -> bool:
    """Return whether the file can be read and is of this kind, which is ARCHIVE or RESULTS."""
    try:
        with reading(path), open_file(path) as file:
            return kind_of(file) == kind
    except InputError:
        return False

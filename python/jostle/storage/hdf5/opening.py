"""Opens HDF5 files, and tells archives from results and from other people's files."""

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
from jostle.storage.hdf5.links import open_link, reached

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
    except OutputError:  # A write failed while this file was being read.
        raise
    except InputError as error:
        raise InputError(printable(f"{path}: {error}")) from None
    except (OSError, KeyError, RuntimeError, TypeError, ValueError) as error:
        raise InputError(printable(f"{path}: {cause_of(error)}")) from None


def cause_of(error: Exception) -> str:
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
    """Left alone, HDF5's cache grows by hundreds of megabytes over many small trips."""
    config = file.id.get_mdc_config()
    config.set_initial_size = 1
    config.initial_size = config.min_size = config.max_size = METADATA_CACHE
    file.id.set_mdc_config(config)


def open_file(path: Path) -> h5py.File:
    try:
        file = h5py.File(path, "r")
    except OSError as error:
        if failure_of(error) is not Failure.NO_LOCKS:
            raise
        file = h5py.File(path, "r", locking=False)
    limit_cache(file)
    return file


def is_being_written(file: h5py.File) -> bool:
    """By this process. HDF5 then shares that open file, with changes that are not yet on disk."""
    return bool(file.id.get_intent() & h5py.h5f.ACC_RDWR)


def descriptor_of(file: h5py.File) -> int | None:
    """Only if the bytes at a dataset's offset in it are the values that h5py would give."""
    plain = file.driver == "sec2" and not (file.userblock_size or is_being_written(file))
    return int(file.id.get_vfd_handle()) if plain else None


def version_of(descriptor: int) -> tuple[int, int]:
    stat = os.fstat(descriptor)
    return stat.st_size, stat.st_mtime_ns


def _check_version(file: h5py.File) -> None:
    """MATLAB and R save every number as a float, so 1.0 is 1."""
    if "format_version" not in file.attrs:
        return
    text = read_attribute(file.id, b"format_version") or "1"
    if not re.fullmatch(r"\s*[0-9]+(\.[0-9]*)?\s*", text):
        found = text if isinstance(text, Unusable) else repr(text[:60])
        raise InputError(f"its attribute format_version must be a number, but is {found}")
    if (version := float(text)) > FORMAT_VERSION:
        raise InputError(f"its format version is {version:g}, which needs a newer jostle")


def kind_of(file: h5py.File) -> str:
    """ARCHIVE or RESULTS. A file in the archive's layout needs no mark."""
    kind = text_attribute(file, "format")
    if kind in _WHAT:
        _check_version(file)
        return kind
    if file.id.links.exists(b"trips") and type(open_link(file.id, b"/trips")) is h5py.h5g.GroupID:
        trips = file["trips"]
        modes = (reached(trips, link) for link in trips)
        if not len(trips) or any(isinstance(mode, h5py.Group | None) for mode in modes):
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

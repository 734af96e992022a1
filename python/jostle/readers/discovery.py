"""Finds the recordings and HDF5 files under a path laid out as <mode>/<recording>."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from jostle.naming import printable
from jostle.readers import names
from jostle.readers.containers import is_data, stem
from jostle.readers.mode_key import is_mode_key
from jostle.trip import UNKNOWN_MODE

HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"


class Recording(NamedTuple):
    mode: str
    name: str
    path: Path


def trip_name(path: Path) -> str:
    path = Path(os.path.abspath(path))  # noqa: PTH100 - a link keeps its own name
    return printable(path.name if path.is_dir() else stem(path)) or "trip"


def is_hdf5(path: Path) -> bool:
    """By its content, or by its name, so that a damaged archive is reported as one."""
    if not path.is_file():
        return False
    try:
        with path.open("rb") as file:
            return file.read(8) == HDF5_SIGNATURE or path.suffix.lower() in (".h5", ".hdf5")
    except OSError:
        return False


def _may_hold_data(entry: Path) -> bool:
    return is_data(entry.name) or (entry.is_dir() and not entry.name.startswith((".", "__MACOSX")))


def _is_export(files: list[Path], folders: list[Path], depth: int) -> bool:
    """Whether a folder is one recording, and not a mode's recordings."""
    if any(path.name.lower() == "meta" and (path / "device.csv").is_file() for path in folders):
        return True
    stems = [stem(file) for file in files if file.suffix.lower() not in (".zip", ".h5")]
    described = "metadata" in map(names.key, stems)
    sensors = sum(bool(names.sensor(name)) for name in stems)
    strangers = len(stems) - sensors - described - sum(map(names.is_other_sensor, stems))
    if not sensors:
        return len(stems) == len(files) > 0 and not strangers and not folders
    # One of a mode's rides may happen to be called acc.csv.
    return described or sensors > 1 or not strangers or depth >= 2


def _walk(
    folder: Path, mode: str | None, depth: int, above: frozenset[Path]
) -> Iterator[Recording | Path]:
    name, real = trip_name(folder), folder.resolve()
    if real in above:  # a link back up the tree
        return
    try:
        entries = sorted(filter(_may_hold_data, folder.iterdir()))
    except OSError:
        yield Recording(mode or UNKNOWN_MODE, name, folder)  # reading it will give the reason
        return
    folders = [entry for entry in entries if entry.is_dir()]
    files = sorted(set(entries).difference(folders))
    # The first level below the source names the mode, unless that level is the recordings.
    inner_mode = name if depth < 2 else mode
    if _is_export(files, folders, depth):
        yield Recording(mode or UNKNOWN_MODE, name, folder)
        files = [file for file in files if file.suffix.lower() == ".zip"]
        folders = [inner for inner in folders if inner.name.lower() != "meta"]
    for file in files:
        if is_hdf5(file):
            yield file
        elif not is_mode_key(file) and names.key(stem(file)) != "metadata":
            alone = depth >= 2 and len(entries) == 1
            yield Recording(inner_mode or UNKNOWN_MODE, name if alone else trip_name(file), file)
    for inner in folders:
        yield from _walk(inner, inner_mode, depth + 1, above | {real})


def discover(source: Path) -> Iterator[Recording | Path]:
    """Recordings, and the paths of HDF5 files."""
    if source.is_dir():
        yield from _walk(source, None, 0, frozenset())
    else:
        yield source if is_hdf5(source) else Recording(UNKNOWN_MODE, trip_name(source), source)

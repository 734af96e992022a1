"""Finds the recordings and HDF5 files under a path, and gives each recording its mode and name."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from jostle.base.naming import printable
from jostle.errors import InputError
from jostle.readers import names
from jostle.readers.discover import layout
from jostle.readers.discover.file_names import ACCELERATIONS, FileName, file_name
from jostle.readers.discover.files import Files, has_name_of_notes, is_data, sensor_folders, stem
from jostle.readers.discover.hdf5_signature import is_hdf5
from jostle.readers.discover.own_outputs import without_outputs
from jostle.readers.discover.pairing import paired
from jostle.readers.lists.mode_key import is_mode_key
from jostle.trip import UNKNOWN_MODE

USUAL_DEPTH = 2  # <mode>/<recording>


class Recording(NamedTuple):
    mode: str
    name: str
    files: Files
    below: tuple[str, ...]  # the names from the source down to it; none if it is the source
    tags: dict[str, str] = {}  # noqa: RUF012 - never changed

    @property
    def deep(self) -> bool:
        """Whether there are folders above it that are neither its mode nor its name."""
        return len(self.below) > USUAL_DEPTH + (self.below[-2:-1] == (self.name,))


def trip_name(path: Path) -> str:
    path = Path(os.path.abspath(path))  # noqa: PTH100 - a link keeps its own name
    return printable(path.name if path.is_dir() else stem(path)) or "trip"


def _name_of(paths: tuple[Path, ...]) -> str:
    rest = file_name(stem(paths[0])).rest if len(paths) > 1 else ""
    return printable(rest) or trip_name(paths[0])


def _may_hold_data(entry: Path) -> bool:
    if is_data(entry.name) and not has_name_of_notes(entry.name):
        return True
    if entry.is_dir():
        return not entry.name.startswith((".", "__MACOSX"))
    if entry.suffix.lower() == ".wav" or has_name_of_notes(entry.name):
        from jostle.readers.discover.strays import (
            is_recording_after_all,  # which loads every reader
        )

        return is_recording_after_all(entry)
    return False


def _are_numbered_sensors(files: list[FileName]) -> bool:
    """Whether each file is another sensor's, and has a number of its own, as gyroscope_2 has."""
    return (
        len({file.role for file in files}) == len({file.rest for file in files}) == len(files) > 1
        and all(file.role and not file.weak and file.rest.isdecimal() for file in files)
        and sum(file.role in ACCELERATIONS for file in files) == 1
    )


def _is_export(files: list[Path], folders: list[Path], deep: bool) -> bool:
    """Whether a folder is one recording, and not a mode's recordings."""
    if any(path.name.lower() == "meta" and (path / "device.csv").is_file() for path in folders):
        return True
    stems = [stem(file) for file in files if file.suffix.lower() not in (".zip", ".h5")]
    described = "metadata" in map(names.key, stems)
    named = [file_name(name) for name in stems if names.key(name) != "metadata"]
    strangers = sum(not (file.motion or file.other_sensor) for file in named)
    if not folders and _are_numbered_sensors(named):
        return True
    if not any(file.exported for file in named):
        nothing_else = len(stems) == len(files) > 1 and not folders
        return nothing_else and all(file.other_sensor and not file.weak for file in named)
    # One of a mode's rides may happen to be called acc.csv.
    return described or sum(file.motion for file in named) > 1 or not strangers or deep


def _walk(
    folder: Path, below: tuple[str, ...], depth: int, above: frozenset[Path]
) -> Iterator[Recording | Path]:
    """`depth` is that at which the recordings are expected."""
    name, real = trip_name(folder), folder.resolve()
    if real in above:  # a link back up the tree
        return
    # The first level below the source names the mode, unless that level is the recordings.
    source = trip_name(folder.parents[len(below) - 1] if below else folder)
    own_mode = (UNKNOWN_MODE, source)[len(below)] if len(below) < 2 else below[0]
    itself = Recording(own_mode, name, Files((folder,)), below)
    try:
        entries = without_outputs(sorted(filter(_may_hold_data, folder.iterdir())))
        is_session = bool(sensor_folders(folder, entries))
    except OSError:
        yield itself  # reading it will give the reason
        return
    if is_session:
        yield itself
        return
    folders = [entry for entry in entries if entry.is_dir()]
    files = sorted(set(entries).difference(folders))
    if _is_export(files, folders, len(below) >= depth):
        yield itself
        files = [file for file in files if file.suffix.lower() == ".zip"]
        folders = [inner for inner in folders if inner.name.lower() != "meta"]
    yield from (archives := list(filter(is_hdf5, files)))
    recordings = paired(
        file
        for file in files
        if file not in archives and not is_mode_key(file) and names.key(stem(file)) != "metadata"
    )
    for paths in recordings:
        alone = len(paths) == len(entries)
        if len(recordings) == 1 < len(paths) and not file_name(stem(paths[0])).rest:
            yield itself._replace(files=Files(paths))  # only the folder has a name for it
        else:
            own = name if alone and len(below) >= depth else _name_of(paths)
            yield Recording(
                below[0] if below else name, own, Files(paths), (*below, _name_of(paths))
            )
    for inner in folders:
        yield from _walk(inner, (*below, trip_name(inner)), depth, above | {real})


def lone_recording(paths: tuple[Path, ...]) -> Recording:
    return Recording(UNKNOWN_MODE, _name_of(paths), Files(paths), ())


def discover(source: Path, pattern: str | None = None) -> Iterator[Recording | Path]:
    """Recordings, and the paths of HDF5 files. `pattern` is the layout that they will be given."""
    if source.is_dir():
        yield from _walk(
            source, (), layout.depth_of(pattern) if pattern else USUAL_DEPTH, frozenset()
        )
    else:
        yield source if is_hdf5(source) else lone_recording((source,))


def partners_among(paths: Iterable[Path]) -> dict[Path, tuple[Path, ...]]:
    """For files that are given one by one, all the files of each one's recording."""
    groups = paired(path for path in paths if path.is_file())
    return {path: group for group in groups if len(group) > 1 for path in group}


def laid_out(recording: Recording, pattern: str | None) -> Recording:
    """With the mode, the name and the tags that the pattern finds in its path."""
    if not pattern:
        return recording
    depth, below, path = layout.depth_of(pattern), recording.below, recording.files.paths[0]
    if not below:  # it was given by itself, so the pattern is for the end of its path
        parents = Path(os.path.abspath(path)).parent.parts[1:]  # noqa: PTH100
        below = (*map(printable, parents), recording.name)[-depth:]
    elif len(below) == depth - 1 and pattern.endswith("/{trip}") and recording.name == below[-1]:
        below += (recording.name,) if path.is_dir() or recording.files.paths[1:] else ()
    if not (fields := layout.fields_in(pattern, below[:depth])):
        raise InputError(printable(f"{path}: {'/'.join(below)} does not fit --layout {pattern!r}"))
    deeper = below[depth:-1] if below[-2:-1] == (recording.name,) else below[depth:]
    name = "/".join([fields.pop("trip"), *deeper]) if "trip" in fields else recording.name
    mode = fields.pop("mode", UNKNOWN_MODE)
    return recording._replace(mode=mode, name=name, tags=fields)

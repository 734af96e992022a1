"""This module finds the recordings and HDF5 files under a path, and names each recording."""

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
from jostle.readers.discover.pairing import group_by_recording
from jostle.readers.lists.mode_key import is_mode_key
from jostle.trip import UNKNOWN_MODE

USUAL_DEPTH = 2  # <mode>/<recording>


class Recording(NamedTuple):
    """A recording's files, with the mode, name and tags that its path gives it.

    `below` holds the names on the path from the searched folder down to the recording. It is empty
    if the user gave the recording itself.
    """

    mode: str
    name: str
    files: Files
    below: tuple[str, ...]
    tags: dict[str, str] = {}  # noqa: RUF012 - never changed

    @property
    def deep(self) -> bool:
        """Return whether a folder above the recording gives neither its mode nor its name."""
        named_after_folder = self.below[-2:-1] == (self.name,)
        return len(self.below) > (USUAL_DEPTH + 1 if named_after_folder else USUAL_DEPTH)


def trip_name(path: Path) -> str:
    """Return the name of a folder, or the name of a file without its extension."""
    path = Path(os.path.abspath(path))  # noqa: PTH100 - a link keeps its own name
    return printable(path.name if path.is_dir() else stem(path)) or "trip"


def _recording_name(paths: tuple[Path, ...]) -> str:
    """Return the name that the files share, such as "ride" for ride_acc.csv and ride_gyro.csv."""
    shared = file_name(stem(paths[0])).rest if len(paths) > 1 else ""
    return printable(shared) or trip_name(paths[0])


def _may_hold_data(entry: Path) -> bool:
    if is_data(entry.name) and not has_name_of_notes(entry.name):
        return True
    if entry.is_dir():
        return not entry.name.startswith((".", "__MACOSX"))
    if entry.suffix.lower() == ".wav" or has_name_of_notes(entry.name):
        from jostle.readers.discover.misleading_names import holds_motion  # slow to import

        return holds_motion(entry)
    return False


def _are_numbered_sensors(files: list[FileName]) -> bool:
    """Return whether each file has its own sensor and number, as in acc_1 and gyroscope_2."""
    return (
        len({file.role for file in files}) == len({file.rest for file in files}) == len(files) > 1
        and all(file.role and not file.weak and file.rest.isdecimal() for file in files)
        and sum(file.role in ACCELERATIONS for file in files) == 1
    )


def _is_export(files: list[Path], folders: list[Path], deep_enough: bool) -> bool:
    """Return whether a folder with these contents is one recording, and not a mode's recordings.

    `deep_enough` says that the folder lies at or below the depth where recordings are expected.
    """
    if any(path.name.lower() == "meta" and (path / "device.csv").is_file() for path in folders):
        return True
    stems = [stem(file) for file in files if file.suffix.lower() not in (".zip", ".h5")]
    named = [file_name(name) for name in stems if names.key(name) != "metadata"]
    if not folders and _are_numbered_sensors(named):
        return True
    if not any(file.exported for file in named):
        nothing_else = len(stems) == len(files) > 1 and not folders
        return nothing_else and all(file.other_sensor and not file.weak for file in named)
    # One of a mode's rides may happen to be called acc.csv, so more evidence is needed.
    has_metadata = len(named) < len(stems)
    only_sensors = all(file.motion or file.other_sensor for file in named)
    return has_metadata or only_sensors or deep_enough or sum(file.motion for file in named) > 1


def _folder_mode(folder: Path, below: tuple[str, ...]) -> str:
    """Return the mode of a recording that is a folder, which is the top folder above it."""
    if not below:
        return UNKNOWN_MODE
    return trip_name(folder.parent) if len(below) == 1 else below[0]


def _walk(
    folder: Path, below: tuple[str, ...], depth: int, ancestors: frozenset[Path]
) -> Iterator[Recording | Path]:
    """Yield the recordings and HDF5 files in a folder and in its subfolders.

    `below` holds the names from the searched folder down to this one. Recordings are expected
    `depth` levels below the searched folder. `ancestors` are the real paths of the folders above.
    """
    real_path = folder.resolve()
    if real_path in ancestors:  # A link leads back up the tree.
        return
    folder_name = trip_name(folder)
    whole_folder = Recording(_folder_mode(folder, below), folder_name, Files((folder,)), below)
    try:
        entries = without_outputs(sorted(filter(_may_hold_data, folder.iterdir())))
        is_session = bool(sensor_folders(folder, entries))
    except OSError:
        yield whole_folder  # The attempt to read it will report the cause.
        return
    if is_session:
        yield whole_folder
        return
    folders = [entry for entry in entries if entry.is_dir()]
    files = sorted(set(entries).difference(folders))
    deep_enough = len(below) >= depth
    if _is_export(files, folders, deep_enough):
        yield whole_folder
        files = [file for file in files if file.suffix.lower() == ".zip"]
        folders = [inner for inner in folders if inner.name.lower() != "meta"]
    archives = [file for file in files if is_hdf5(file)]
    yield from archives
    groups = group_by_recording(
        file
        for file in files
        if file not in archives and not is_mode_key(file) and names.key(stem(file)) != "metadata"
    )
    mode = below[0] if below else folder_name
    for paths in groups:
        if len(groups) == 1 and len(paths) > 1 and not file_name(stem(paths[0])).rest:
            yield whole_folder._replace(files=Files(paths))  # The files are named only by sensor.
        else:
            shared_name = _recording_name(paths)
            name = folder_name if deep_enough and len(paths) == len(entries) else shared_name
            yield Recording(mode, name, Files(paths), (*below, shared_name))
    for inner in folders:
        yield from _walk(inner, (*below, trip_name(inner)), depth, ancestors | {real_path})


def lone_recording(paths: tuple[Path, ...]) -> Recording:
    """Return the recording in files that the user gave directly. No folder gives it a mode."""
    return Recording(UNKNOWN_MODE, _recording_name(paths), Files(paths), ())


def discover(source: Path, pattern: str | None = None) -> Iterator[Recording | Path]:
    """Yield the recordings under a path, and the paths of HDF5 files.

    `pattern` is the value of --layout. Here it only tells at which depth the recordings lie.
    """
    if source.is_dir():
        depth = layout.depth_of(pattern) if pattern else USUAL_DEPTH
        yield from _walk(source, (), depth, frozenset())
    else:
        yield source if is_hdf5(source) else lone_recording((source,))


def files_by_recording(paths: Iterable[Path]) -> dict[Path, tuple[Path, ...]]:
    """Map each file that shares a recording with other `paths` to all files of that recording."""
    groups = group_by_recording(path for path in paths if path.is_file())
    return {path: group for group in groups if len(group) > 1 for path in group}


def apply_layout(recording: Recording, pattern: str | None) -> Recording:
    """Return the recording with the mode, name and tags that --layout finds in its path."""
    if not pattern:
        return recording
    depth = layout.depth_of(pattern)
    below = recording.below
    path, *other_files = recording.files.paths
    if not below:  # The recording was given directly, so the pattern describes the end of its path.
        parents = Path(os.path.abspath(path)).parent.parts[1:]  # noqa: PTH100
        below = (*map(printable, parents), recording.name)[-depth:]
    elif len(below) == depth - 1 and pattern.endswith("/{trip}"):
        is_whole_folder = recording.name == below[-1] and (path.is_dir() or other_files)
        if is_whole_folder:  # The folder's name fills the last two levels of the pattern.
            below += (recording.name,)
    fields = layout.fields_in(pattern, below[:depth])
    if not fields:
        raise InputError(printable(f"{path}: {'/'.join(below)} does not fit --layout {pattern!r}"))
    deeper = below[depth:-1] if below[-2:-1] == (recording.name,) else below[depth:]
    name = "/".join([fields.pop("trip"), *deeper]) if "trip" in fields else recording.name
    mode = fields.pop("mode", UNKNOWN_MODE)
    return recording._replace(mode=mode, name=name, tags=fields)

"""This module lists the files that make up a recording.

It imports the other readers only when it needs them, so that a batch of archives starts quickly.
"""

import os
import re
from contextlib import suppress
from functools import lru_cache
from pathlib import Path, PurePath
from typing import NamedTuple

from jostle.readers.discover.own_outputs import without_outputs

_NOT_DATA = re.compile(
    r"^(~\$|\.|__MACOSX$|thumbs\.db$)"
    r"|\.(md|rst|html?|pdf|docx?|png|jpe?g|gif|svg|heic|mp[34]|m4a|mov|wav|caf|aac|3gp|gpx|kml"
    r"|geojson|xml|toml|ya?ml|ini|py|ipynb|r|m|sh|\w+-(wal|shm|journal))$",
    re.IGNORECASE,
)
_NOTES = re.compile(r"(readme|licen[cs]e|notes?|thumbs|desktop)(\.\w+)?", re.IGNORECASE)
_NOT_SENSOR_FOLDERS = ("meta", "label", "labels", "event", "events")


def is_data(name: str) -> bool:
    """Return False for the name of a hidden file, a document, a picture, a script and the like."""
    return not _NOT_DATA.search(name)


def has_name_of_notes(name: str) -> bool:
    """Return whether a name is like notes.txt. Such a file is skipped unless it holds samples."""
    return bool(_NOTES.fullmatch(name)) and is_data(name)


def stem(path: PurePath) -> str:
    """Return a file's name without its extension. `.csv.gz` counts as one extension."""
    name = PurePath(path.stem) if path.suffix.lower() == ".gz" else path
    return name.stem if re.fullmatch(r"\.[a-zA-Z]\w{0,6}", name.suffix) else name.name


def sensor_folders(folder: Path, entries: list[Path]) -> dict[Path, list[Path]]:
    """Return the data files in each sensor's folder, if `folder` is a session.

    A session is a recording with metadata and a folder for each sensor. For any other folder the
    result is empty. `entries` are the contents of `folder`.
    """
    if not any(stem(entry).lower() == "metadata" for entry in entries):
        return {}
    from jostle.readers.discover.file_names import ACCELERATIONS, file_name

    inner = [entry for entry in entries if is_data(entry.name) and entry.is_dir()]
    inner = [path for path in inner if path.name.lower() not in _NOT_SENSOR_FOLDERS]
    sensors = {path: file_name(path.name) for path in inner}
    if not all(sensor.motion or sensor.other_sensor for sensor in sensors.values()):
        return {}
    if not any(sensor.role in ACCELERATIONS for sensor in sensors.values()):
        return {}
    files = {
        path: [file for file in path.iterdir() if is_data(file.name) and file.is_file()]
        for path in sensors
    }
    one_file_each = all(len(files[path]) == 1 for path in sensors if sensors[path].motion)
    return files if one_file_each else {}


def export_files(folder: Path) -> list[Path]:
    """Return the files of a recording that is a folder."""
    entries = list(folder.iterdir())
    files = without_outputs(entries)
    if (folder / "meta").is_dir():
        files += (folder / "meta").iterdir()
    for sensor_files in sensor_folders(folder, entries).values():
        files += sensor_files
    return sorted(file for file in files if file.is_file() and file.suffix.lower() != ".zip")


@lru_cache(maxsize=16)
def _sorted_paths(folder: Path, names: tuple[str, ...]) -> list[Path]:
    """Return the files' paths. This is cached, as each recording in a folder asks for the same."""
    return sorted(folder / name for name in names)


def _tracks_in(folder: Path) -> list[Path]:
    with suppress(PermissionError), os.scandir(folder) as entries:
        gpx = (entry for entry in entries if entry.name.lower().endswith(".gpx"))
        names = tuple(entry.name for entry in gpx if entry.name[0] != "." and entry.is_file())
        return _sorted_paths(folder, names)
    return []


class Files(NamedTuple):
    """The place of a recording, which is one file, one folder, or a file for each sensor."""

    paths: tuple[Path, ...]

    def tracks(self) -> list[Path]:
        """Return the GPX files beside the recording, and those inside it if it is a folder."""
        path = self.paths[0]
        beside = _tracks_in(path.parent) if path.parent.is_dir() else []
        return sorted(_tracks_in(path) + beside) if path.is_dir() else beside.copy()

    def contents(self) -> list[Path]:
        """Return every file that a reader may open, including metadata beside a sensor's file."""
        from jostle.readers.discover.file_names import file_name

        path = self.paths[0]
        if path.is_dir():
            return export_files(path)
        beside = [Path(f"{path}-wal")]  # This is SQLite's write-ahead log.
        if file_name(stem(path)).motion:
            beside += [path.parent / "Metadata.csv", path.parent / "meta/time.csv"]
        extra = [file for file in beside if file.is_file() and file not in self.paths]
        return [*self.paths, *extra]

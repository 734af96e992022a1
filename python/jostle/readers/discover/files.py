"""Where a recording is. It loads none of the readers, which a batch of archives has no use for."""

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
_BESIDE_SENSORS = ("meta", "label", "labels", "event", "events")  # folders of a session


def is_data(name: str) -> bool:
    return not _NOT_DATA.search(name)


def has_name_of_notes(name: str) -> bool:
    """Such a file is passed over in silence, unless its content shows a recording."""
    return bool(_NOTES.fullmatch(name)) and is_data(name)


def stem(path: PurePath) -> str:
    """Without the extension; `.csv.gz` counts as one."""
    name = PurePath(path.stem) if path.suffix.lower() == ".gz" else path
    return name.stem if re.fullmatch(r"\.[a-zA-Z]\w{0,6}", name.suffix) else name.name


def sensor_folders(folder: Path, entries: list[Path]) -> dict[Path, list[Path]]:
    """The data files in each folder of a session, which has metadata and a folder for each sensor.

    `entries` are those of `folder`. The result is empty if `folder` is anything else.
    """
    if not any(stem(entry).lower() == "metadata" for entry in entries):
        return {}
    from jostle.readers.discover.file_names import ACCELERATIONS, file_name

    inner = [entry for entry in entries if is_data(entry.name) and entry.is_dir()]
    named = {
        each: file_name(each.name) for each in inner if each.name.lower() not in _BESIDE_SENSORS
    }
    if not all(name.motion or name.other_sensor for name in named.values()):
        return {}
    if not any(name.role in ACCELERATIONS for name in named.values()):
        return {}
    found = {
        each: [file for file in each.iterdir() if is_data(file.name) and file.is_file()]
        for each in named
    }
    single = all(len(found[each]) == 1 for each, name in named.items() if name.motion)
    return found if single else {}


def export_files(folder: Path) -> list[Path]:
    """The files that make up a recording that is a folder."""
    entries = list(folder.iterdir())
    files = [
        *without_outputs(entries),
        *((folder / "meta").iterdir() if (folder / "meta").is_dir() else ()),
        *(file for own in sensor_folders(folder, entries).values() for file in own),
    ]
    return sorted(file for file in files if file.is_file() and file.suffix.lower() != ".zip")


@lru_cache(maxsize=16)
def _sorted_paths(folder: Path, names: tuple[str, ...]) -> list[Path]:
    """Every recording in a folder asks for the same tracks, and paths are slow to make."""
    return sorted(folder / name for name in names)


def _tracks_in(folder: Path) -> list[Path]:
    with suppress(PermissionError), os.scandir(folder) as entries:
        named = (each for each in entries if each.name.lower().endswith(".gpx"))
        names = tuple(each.name for each in named if each.name[0] != "." and each.is_file())
        return _sorted_paths(folder, names)
    return []


class Files(NamedTuple):
    """Where a recording is: in a file, a folder, or a file for each sensor."""

    paths: tuple[Path, ...]

    def tracks(self) -> list[Path]:
        """The GPX files in its folder, and beside it."""
        folders = filter(Path.is_dir, (self.paths[0], self.paths[0].parent))
        found = (file for folder in folders for file in _tracks_in(folder))
        return sorted(found) if self.paths[0].is_dir() else list(found)

    def contents(self) -> list[Path]:
        """Every file that reading it may look at: a sensor's file takes its metadata too."""
        from jostle.readers.discover.file_names import file_name

        path = self.paths[0]
        if path.is_dir():
            return export_files(path)
        beside = [Path(f"{path}-wal")]
        if file_name(stem(path)).motion:
            beside += [path.parent / "Metadata.csv", path.parent / "meta/time.csv"]
        return [
            *self.paths,
            *(file for file in beside if file.is_file() and file not in self.paths),
        ]

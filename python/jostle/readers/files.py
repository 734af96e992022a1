"""Where a recording is. It loads none of the readers, which a batch of archives has no use for."""

import re
from pathlib import Path, PurePath
from typing import NamedTuple

from jostle.readers.own_outputs import without_outputs

_NOT_DATA = re.compile(
    r"^(~\$|\.|__MACOSX$|(readme|licen[cs]e|notes?|thumbs|desktop)(\.\w+)?$)"
    r"|\.(md|rst|html?|pdf|docx?|png|jpe?g|gif|svg|heic|mp[34]|m4a|mov|wav|caf|aac|3gp|gpx|kml"
    r"|geojson|xml|toml|ya?ml|ini|py|ipynb|r|m|sh|\w+-(wal|shm|journal))$",
    re.IGNORECASE,
)


def is_data(name: str) -> bool:
    return not _NOT_DATA.search(name)


def stem(path: PurePath) -> str:
    """Without the extension; `.csv.gz` counts as one."""
    name = PurePath(path.stem) if path.suffix.lower() == ".gz" else path
    return name.stem if re.fullmatch(r"\.[a-zA-Z]\w{0,6}", name.suffix) else name.name


def export_files(folder: Path) -> list[Path]:
    """The files that make up a recording that is a folder."""
    files = [
        *without_outputs(list(folder.iterdir())),
        *((folder / "meta").iterdir() if (folder / "meta").is_dir() else ()),
    ]
    return sorted(file for file in files if file.is_file() and file.suffix.lower() != ".zip")


class Files(NamedTuple):
    """Where a recording is: in a file, a folder, or a file for each sensor."""

    paths: tuple[Path, ...]

    def tracks(self) -> list[Path]:
        """The GPX files in its folder, and beside it."""
        folders = filter(Path.is_dir, (self.paths[0], self.paths[0].parent))
        found = (file for folder in folders for file in folder.glob("[!.]*.[gG][pP][xX]"))
        return sorted(filter(Path.is_file, found))

    def contents(self) -> list[Path]:
        """Every file that reading it may look at: a sensor's file takes its metadata too."""
        from jostle.readers.file_names import file_name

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

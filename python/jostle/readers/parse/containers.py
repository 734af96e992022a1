"""Open the files of one recording, in a folder or a zip, as tables."""

import lzma
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path, PurePath, PurePosixPath
from zipfile import BadZipFile, ZipFile, ZipInfo

from jostle.errors import InputError
from jostle.readers import names
from jostle.readers.discover.file_names import ACCELERATIONS, file_name
from jostle.readers.discover.files import Files, has_name_of_notes, is_data, stem
from jostle.readers.infer.survey import may_hold_axes
from jostle.readers.location.columns import may_hold_fixes
from jostle.readers.parse.content import open_content
from jostle.readers.parse.decoding import NotTextError, Opener, file_opener
from jostle.readers.parse.foreign import ForeignFormatError, unisens_error
from jostle.readers.parse.inflating import open_member
from jostle.readers.parse.table import Table

# zipfile raises RuntimeError if it needs a password, or does not know the compression.
DAMAGE_ERRORS = (BadZipFile, EOFError, RuntimeError, lzma.LZMAError, zlib.error)
UNISENS_HEADER = "unisens.xml"


def is_metadata(table: Table) -> bool:
    """Return whether a table describes the recording, and so holds no samples."""
    return table.name.startswith("Metadata ") or names.key(table.name) == "metadata"


def _table_name(path: PurePath, folder: PurePath | None) -> str:
    """Return a name for a file's table. A file in a subfolder of `folder` takes that one's name."""
    if path.parent.name.lower() == "meta":
        return f"Metadata {stem(path)}"
    return path.parent.name if path.parent.parent == folder else stem(path)


def _refuse_empty_folder(folder: Path) -> None:
    """Refuse a folder without samples if it has subfolders, and suggest those instead."""
    folders = [path.name for path in folder.iterdir() if path.is_dir() and is_data(path.name)]
    inner = sorted(name for name in folders if name.lower() != "meta")
    if inner:
        raise InputError(
            f"it holds no motion samples of its own; give one of the folders in it "
            f"({', '.join(inner)[:200]}), or give it to ingest or analyze"
        )


class OpenedRecording:
    """The tables of a recording. They can be read until `resources` is closed.

    If `location` is true, the files that may hold GPS fixes are opened too.
    """

    def __init__(self, files: Files, resources: ExitStack, location: bool = False) -> None:
        self._resources, self._location = resources, location
        self.tables: list[Table] = []
        self.unread: list[str] = []  # the names of the files that were not read
        self._foreign: list[str] = []  # a message for each file whose format jostle does not read
        self._unisens: set[PurePath] = set()  # the folders in a zip that hold a Unisens header
        path = files.paths[0]
        if not path.is_dir() and not path.is_file():
            raise InputError("not a regular file" if path.exists() else "no such file or folder")
        members = files.contents()
        if members[:1] == [path]:
            self.tables += self._file_tables(members.pop(0), stem(path), file_opener(path))
        for file, name in self._choose_files(members, not path.is_dir(), path).items():
            self.tables += self._member_tables(file, name, file_opener(Path(file)))
        if self._foreign and not any(map(may_hold_axes, self.tables)):
            raise InputError(self._foreign[0])
        if path.is_dir() and all(map(is_metadata, self.tables)):
            _refuse_empty_folder(path)

    def _choose_files(
        self, paths: Iterable[PurePath], has_main_file: bool = False, folder: Path | None = None
    ) -> dict[PurePath, str]:
        """Return the files to open, each with the name for its table.

        Files of other sensors stay closed if the acceleration is known to be elsewhere: in the main
        file, which is open already, or in a file whose name says so.
        """
        chosen = {
            path: _table_name(path, folder)
            for path in paths
            if is_data(path.name) and "__MACOSX" not in path.parts
        }
        files = {path: file_name(name) for path, name in chosen.items()}
        if has_main_file or any(f.exported or f.role in ACCELERATIONS for f in files.values()):
            for path, file in files.items():
                if file.other_sensor and not (self._location and may_hold_fixes(chosen[path])):
                    self.unread.append(chosen.pop(path))
        return chosen

    def _is_unisens_signal(self, path: PurePath) -> bool:
        """Return whether a file is the binary part of a Unisens recording."""
        if path.suffix.lower() != ".bin":
            return False
        if isinstance(path, Path):
            return (path.parent / UNISENS_HEADER).is_file()
        return path.parent in self._unisens

    def _file_tables(self, path: PurePath, name: str, opener: Opener) -> list[Table]:
        """Return the tables in one file, which may be a zip."""
        if self._is_unisens_signal(path):
            raise unisens_error()
        on_disk = path.absolute() if isinstance(path, Path) else None
        content = open_content(name, opener, on_disk, self._resources)
        if isinstance(content, ZipFile):
            return list(self._zip_tables(content))
        for table in content:
            table.folder = (on_disk or path).parent.name
        return content

    def _member_tables(self, path: PurePath, name: str, opener: Opener) -> list[Table]:
        """Return the tables in one of the recording's files, or none if the file can be skipped.

        A file that is named like notes counts only if it may hold the axes of a sensor.
        """
        if has_name_of_notes(path.name):
            with suppress(ValueError, OverflowError, OSError, *DAMAGE_ERRORS):
                return list(filter(may_hold_axes, self._file_tables(path, name, opener)))
            return []
        try:
            return self._file_tables(path, name, opener)
        except InputError as error:
            if isinstance(error, ForeignFormatError):
                self._foreign.append(f"{name}: {error}")
            optional = file_name(name).other_sensor and self._location and may_hold_fixes(name)
            if optional or (isinstance(error, NotTextError) and not file_name(name).motion):
                self.unread.append(name)
                return []
            raise InputError(f"{name}: {error}") from None

    def _zip_tables(self, archive: ZipFile) -> Iterator[Table]:
        """Yield the tables of the files in a zip."""
        members: dict[PurePath, ZipInfo] = {
            PurePosixPath(member.filename.replace("\\", "/")): member
            for member in archive.infolist()
            if member.file_size
        }
        self._unisens = {path.parent for path in members if path.name == UNISENS_HEADER}
        wanted = self._choose_files(members)
        if len({path.parent for path, name in wanted.items() if file_name(name).motion}) > 1:
            raise InputError("the zip holds several recordings; unpack it and give the folder")
        for path, name in wanted.items():
            yield from self._member_tables(path, name, partial(open_member, archive, members[path]))

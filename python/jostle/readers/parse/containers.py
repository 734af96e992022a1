"""Opens the files of one recording, in a folder or a zip, as tables."""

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

# zipfile raises RuntimeError for a password, and for a compression that it lacks.
DAMAGE = (BadZipFile, EOFError, RuntimeError, lzma.LZMAError, zlib.error)
UNISENS_HEADER = "unisens.xml"


def is_metadata(table: Table) -> bool:
    return table.name.startswith("Metadata ") or names.key(table.name) == "metadata"


def _table_name(path: PurePath, session: PurePath | None) -> str:
    if path.parent.name.lower() == "meta":
        return f"Metadata {stem(path)}"
    return path.parent.name if path.parent.parent == session else stem(path)


def _refuse_empty_folder(folder: Path) -> None:
    """Points to the folders inside it, if it has no samples of its own."""
    inner = sorted(each.name for each in folder.iterdir() if each.is_dir() and is_data(each.name))
    if inner := [name for name in inner if name.lower() != "meta"]:
        raise InputError(
            f"it holds no motion samples of its own; give one of the folders in it "
            f"({', '.join(inner)[:200]}), or give it to ingest or analyze"
        )


class Opened:
    """The tables of a recording, which last as long as `resources`."""

    def __init__(self, files: Files, resources: ExitStack, location: bool = False) -> None:
        path, self._resources, self._location = files.paths[0], resources, location
        self.unread: list[str] = []  # files that were not even opened
        self._foreign: list[str] = []  # the cause for each file in a format that is not read
        self._unisens: set[PurePath] = set()  # the folders in a zip that have such a header
        if not path.is_dir() and not path.is_file():
            raise InputError("not a regular file" if path.exists() else "no such file or folder")
        members, self.tables = files.contents(), []
        if members[:1] == [path]:
            self.tables += self._file_tables(members.pop(0), stem(path), file_opener(path))
        for file, name in self._names(members, not path.is_dir(), path).items():
            self.tables += self._member_tables(file, name, file_opener(Path(file)))
        if self._foreign and not any(map(may_hold_axes, self.tables)):
            raise InputError(self._foreign[0])
        if path.is_dir() and all(map(is_metadata, self.tables)):
            _refuse_empty_folder(path)

    def _names(
        self, paths: Iterable[PurePath], found: bool = False, folder: Path | None = None
    ) -> dict[PurePath, str]:
        """Of the tables in an export. Once acceleration is `found`, other sensors stay closed."""
        named = {
            path: _table_name(path, folder)
            for path in paths
            if is_data(path.name) and "__MACOSX" not in path.parts
        }
        files = [file_name(name) for name in named.values()]
        if found or any(file.exported or file.role in ACCELERATIONS for file in files):
            closed = [path for path, name in named.items() if file_name(name).other_sensor]
            closed = [p for p in closed if not (self._location and may_hold_fixes(named[p]))]
            self.unread += map(named.pop, closed)
        return named

    def _is_unisens_signal(self, path: PurePath) -> bool:
        if path.suffix.lower() != ".bin":
            return False
        if isinstance(path, Path):
            return (path.parent / UNISENS_HEADER).is_file()
        return path.parent in self._unisens

    def _file_tables(self, path: PurePath, name: str, opener: Opener) -> list[Table]:
        if self._is_unisens_signal(path):
            raise unisens_error()
        content = open_content(
            name, opener, path if isinstance(path, Path) else None, self._resources
        )
        if isinstance(content, ZipFile):
            return list(self._zip_tables(content))
        for table in content:
            table.folder = (path.absolute() if isinstance(path, Path) else path).parent.name
        return content

    def _member_tables(self, path: PurePath, name: str, opener: Opener) -> list[Table]:
        if has_name_of_notes(path.name):
            with suppress(ValueError, OverflowError, OSError, *DAMAGE):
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
        members: dict[PurePath, ZipInfo] = {
            PurePosixPath(member.filename.replace("\\", "/")): member
            for member in archive.infolist()
            if member.file_size
        }
        self._unisens = {path.parent for path in members if path.name == UNISENS_HEADER}
        wanted = self._names(members)
        if len({path.parent for path, name in wanted.items() if file_name(name).motion}) > 1:
            raise InputError("the zip holds several recordings; unpack it and give the folder")
        for path, name in wanted.items():
            yield from self._member_tables(path, name, partial(open_member, archive, members[path]))

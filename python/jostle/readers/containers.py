"""Opens the files of one recording, in a folder or a zip, as tables."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path, PurePath, PurePosixPath
from zipfile import ZipFile, ZipInfo

from jostle.errors import InputError
from jostle.readers import names
from jostle.readers.file_names import ACCELERATIONS, file_name
from jostle.readers.files import Files, is_data, stem
from jostle.readers.formats.content import open_content
from jostle.readers.formats.decoding import NotTextError, Opener, file_opener
from jostle.readers.formats.inflating import open_member
from jostle.readers.formats.table import Table
from jostle.readers.location.columns import may_hold_fixes


def is_metadata(table: Table) -> bool:
    return table.name.startswith("Metadata ") or names.key(table.name) == "metadata"


class Opened:
    """The tables of a recording, which last as long as `resources`."""

    def __init__(self, files: Files, resources: ExitStack, location: bool = False) -> None:
        path, self._resources, self._location = files.paths[0], resources, location
        self.unread: list[str] = []  # files that were not even opened
        if not path.is_dir() and not path.is_file():
            raise InputError("not a regular file" if path.exists() else "no such file or folder")
        members, self.tables = files.contents(), []
        if members[:1] == [path]:
            self.tables += self._file_tables(members.pop(0), stem(path), file_opener(path))
        for file, name in self._names(members, not path.is_dir()).items():
            self.tables += self._member_tables(file, name, file_opener(Path(file)))

    def _names(self, paths: Iterable[PurePath], found: bool = False) -> dict[PurePath, str]:
        """Of the tables in an export. Once acceleration is `found`, other sensors stay closed."""
        named = {
            path: f"Metadata {stem(path)}" if path.parent.name.lower() == "meta" else stem(path)
            for path in paths
            if is_data(path.name) and "__MACOSX" not in path.parts
        }
        files = [file_name(name) for name in named.values()]
        if found or any(file.exported or file.role in ACCELERATIONS for file in files):
            closed = [path for path, name in named.items() if file_name(name).other_sensor]
            closed = [p for p in closed if not (self._location and may_hold_fixes(named[p]))]
            self.unread += map(named.pop, closed)
        return named

    def _file_tables(self, path: PurePath, name: str, opener: Opener) -> list[Table]:
        content = open_content(
            name, opener, path if isinstance(path, Path) else None, self._resources
        )
        if isinstance(content, ZipFile):
            return list(self._zip_tables(content))
        for table in content:
            table.folder = (path.absolute() if isinstance(path, Path) else path).parent.name
        return content

    def _member_tables(self, path: PurePath, name: str, opener: Opener) -> list[Table]:
        try:
            return self._file_tables(path, name, opener)
        except InputError as error:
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
        wanted = self._names(members)
        if len({path.parent for path, name in wanted.items() if file_name(name).motion}) > 1:
            raise InputError("the zip holds several recordings; unpack it and give the folder")
        for path, name in wanted.items():
            yield from self._member_tables(path, name, partial(open_member, archive, members[path]))

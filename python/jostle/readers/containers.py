"""Opens a file, folder or zip as tables, by content and without unpacking to disk."""

import gzip
import re
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing
from functools import partial
from io import BytesIO
from pathlib import Path, PurePath, PurePosixPath
from typing import IO, cast
from zipfile import ZipFile

from jostle.errors import InputError
from jostle.readers import names
from jostle.readers.decoding import Chunks, NotTextError, Opener, file_opener, utf8_chunks
from jostle.readers.json_tables import json_tables
from jostle.readers.table import Table
from jostle.readers.text_table import TextTable

MOST_UNPACKED = 128 << 30  # bytes; a week of five streams at 100 Hz is about 35 GiB
MOST_IN_MEMORY = 2 << 30  # bytes of a workbook or database inside a zip
# Real recordings shrink about tenfold at most. The ratio is only held against large contents.
HIGHEST_RATIO, ALWAYS_ALLOWED = 200, 64 << 20

_NOT_DATA = re.compile(
    r"^(~\$|\.|__MACOSX$|(readme|licen[cs]e|notes?|thumbs|desktop)(\.\w+)?$)"
    r"|\.(md|rst|html?|pdf|docx?|png|jpe?g|gif|svg|heic|mp[34]|m4a|mov|wav|caf|aac|3gp|gpx|kml"
    r"|toml|ya?ml|ini|py|ipynb|r|m|sh|\w+-(wal|shm|journal))$",
    re.IGNORECASE,
)
_JSON = re.compile(rb"\s*(\{|\[\s*([\[{\]\d\"-]|$))")


def is_data(name: str) -> bool:
    return not _NOT_DATA.search(name)


def stem(path: PurePath) -> str:
    """Without the extension; `.csv.gz` counts as one."""
    name = PurePath(path.stem) if path.suffix.lower() == ".gz" else path
    return name.stem if re.fullmatch(r"\.[a-zA-Z]\w{0,6}", name.suffix) else name.name


def _check_unpacked(unpacked: int, packed: int) -> None:
    if unpacked > MOST_UNPACKED:
        raise InputError(f"it unpacks to more than the limit of {MOST_UNPACKED >> 30} GiB")
    if unpacked > max(ALWAYS_ALLOWED, HIGHEST_RATIO * packed):
        raise InputError(f"it unpacks to more than the limit of {HIGHEST_RATIO} times its size")


def _gunzipped(opener: Opener) -> Generator[bytes, None, None]:
    with opener() as packed:
        unpacked = 0
        for chunk in utf8_chunks(lambda: cast(IO[bytes], gzip.GzipFile(fileobj=packed))):
            _check_unpacked(unpacked := unpacked + len(chunk), packed.tell())
            yield chunk


def _text_tables(name: str, chunks: Chunks) -> list[Table]:
    with closing(chunks()) as peek:
        head = next(peek, b"")
    return json_tables(name, chunks()) if _JSON.match(head) else [TextTable(name, chunks)]


def _in_memory(opener: Opener) -> bytes:
    with opener() as file:
        contents = file.read(MOST_IN_MEMORY + 1)
    if len(contents) > MOST_IN_MEMORY:
        raise InputError(
            f"larger than the limit of {MOST_IN_MEMORY >> 30} GiB inside a zip; unpack it"
        )
    return contents


def _file_tables(name: str, opener: Opener, path: Path | None, resources: ExitStack) -> list[Table]:
    """`path` is None inside a zip."""
    with opener() as file:
        magic = file.read(16)
    if magic.startswith(b"\x1f\x8b"):
        return _text_tables(name, partial(_gunzipped, opener))
    if magic.startswith(b"\x89HDF"):
        raise NotTextError("an HDF5 file, not a recording; an archive goes to analyze or info")
    if not magic.startswith((b"PK\3\4", b"PK\5\6", b"\xd0\xcf\x11\xe0", b"SQLite format 3")):
        return _text_tables(name, partial(utf8_chunks, opener))

    from jostle.readers import sheets

    if magic.startswith(b"SQLite"):
        return sheets.sqlite_tables(path or _in_memory(opener), resources)
    file = resources.enter_context(opener() if path else BytesIO(_in_memory(opener)))
    if not magic.startswith(b"PK"):
        return sheets.xls_tables(file)
    archive = resources.enter_context(ZipFile(file))
    _check_unpacked(sum(member.file_size for member in archive.infolist()), file.seek(0, 2))
    if "xl/workbook.xml" in archive.namelist():
        return sheets.xlsx_tables(file, resources)
    if not path:
        raise InputError("a zip inside a zip is beyond the limit on nesting; unpack the outer one")
    return list(_zip_tables(archive, resources))


def _table_name(path: PurePath) -> str | None:
    """None for a part of an export that holds no motion. phyphox keeps metadata in `meta`."""
    if not is_data(path.name) or "__MACOSX" in path.parts or names.is_other_sensor(stem(path)):
        return None
    return f"Metadata {stem(path)}" if path.parent.name.lower() == "meta" else stem(path)


def _member_tables(
    name: str, opener: Opener, path: Path | None, resources: ExitStack
) -> list[Table]:
    try:
        return _file_tables(name, opener, path, resources)
    except InputError as error:
        if isinstance(error, NotTextError) and not names.sensor(name):
            return []
        raise InputError(f"{name}: {error}") from None


def _zip_tables(archive: ZipFile, resources: ExitStack) -> Iterator[Table]:
    members = {
        PurePosixPath(member.filename.replace("\\", "/")): member for member in archive.infolist()
    }
    wanted = {
        path: name
        for path, member in members.items()
        if member.file_size and (name := _table_name(path))
    }
    if len({path.parent for path, name in wanted.items() if names.sensor(name)}) > 1:
        raise InputError("the zip holds several recordings; unpack it and give the folder")
    for path, name in wanted.items():
        yield from _member_tables(name, partial(archive.open, members[path]), None, resources)


def export_files(folder: Path) -> list[Path]:
    """The files that make up a recording that is a folder."""
    files = [
        *folder.iterdir(),
        *((folder / "meta").iterdir() if (folder / "meta").is_dir() else ()),
    ]
    return sorted(file for file in files if file.is_file() and file.suffix.lower() != ".zip")


def files_of(path: Path) -> list[Path]:
    """Every file that reading `path` may look at: a lone sensor's file takes its metadata too."""
    if path.is_dir():
        return export_files(path)
    beside = (
        [path.parent / "Metadata.csv", path.parent / "meta/time.csv"]
        if names.sensor(stem(path))
        else []
    )
    return [path, *(file for file in [*beside, Path(f"{path}-wal")] if file.is_file())]


def open_tables(path: Path, resources: ExitStack) -> list[Table]:
    if not path.is_dir() and not path.is_file():
        raise InputError("not a regular file" if path.exists() else "no such file or folder")
    tables = []
    for file in files_of(path):
        opener = file_opener(file)
        if file == path:
            tables += _file_tables(stem(file), opener, file, resources)
        elif name := _table_name(file):
            tables += _member_tables(name, opener, file, resources)
    return tables

"""Recognise a file's format by its content, and open the file without unpacking it to disk."""

import gzip
import re
from collections.abc import Generator
from contextlib import ExitStack, closing
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import IO, cast
from zipfile import ZipFile

from jostle.errors import InputError
from jostle.readers.parse.decoding import Chunks, NotTextError, Opener, utf8_chunks
from jostle.readers.parse.foreign import SIGNATURE_BYTES, refuse_by_schema, refuse_by_signature
from jostle.readers.parse.json_tables import json_tables
from jostle.readers.parse.limits import MOST_IN_MEMORY, check_unpacked
from jostle.readers.parse.numpy_files import npy_tables, npz_tables
from jostle.readers.parse.table import Table
from jostle.readers.parse.text_table import TextTable

_JSON = re.compile(rb"\s*(\{|\[\s*([\[{\]\d\"-]|$))")
_ROWS_ON_ONE_LINE = re.compile(rb";(?:[^;,\n]+(?:,[^;,\n]+){2,};){8}")  # x,y,z;x,y,z;
# Version 4 has no signature. It starts with a variable's type, shape, complex bit and name.
_MATLAB = re.compile(
    rb"MATLAB \d\.\d MAT-file|[^\0]{4}.{120}(\0[\x01\x02]IM|[\x01\x02]\0MI)"
    rb"|([\0-\x34]\0{3}.{8}[\0\x01]\0{3}[\x02-\x40]\0{3}"
    rb"|\0\0[\x03\x04].{9}\0{3}[\0\x01]\0{3}[\x02-\x40])[A-Za-z]\w*\0",
    re.DOTALL,
)
_ZIP = (b"PK\3\4", b"PK\5\6")
_XLS = b"\xd0\xcf\x11\xe0"
_SQLITE = b"SQLite format 3"
_PARQUET = re.compile(rb"PAR1[^ -~\t\r\n]")
_ARROW = re.compile(rb"ARROW1\0\0|FEA1\0|\xff{4}..\0\0[\x04-\x20]\0{3}", re.DOTALL)


def _gzip_chunks(opener: Opener) -> Generator[bytes, None, None]:
    """Yield the text of a gzip file, and refuse the file once it has unpacked to too much."""
    with opener() as packed:
        unpacked = 0
        for chunk in utf8_chunks(lambda: cast(IO[bytes], gzip.GzipFile(fileobj=packed))):
            unpacked += len(chunk)
            check_unpacked(unpacked, packed.tell())
            yield chunk


def _text_tables(name: str, chunks: Chunks) -> list[Table]:
    """Return the tables in JSON or in delimited text."""
    with closing(chunks()) as peek:
        head = next(peek, b"")
    if _JSON.match(head):
        return json_tables(name, chunks)
    if _ROWS_ON_ONE_LINE.search(head, 0, 4096):
        return [TextTable(name, lambda: (chunk.replace(b";", b"\n") for chunk in chunks()))]
    return [TextTable(name, chunks)]


def _read_whole(opener: Opener) -> bytes:
    """Return the contents of a file inside a zip, for a format that cannot be read in chunks."""
    with opener() as file:
        contents = file.read(MOST_IN_MEMORY + 1)
    if len(contents) > MOST_IN_MEMORY:
        raise InputError(
            f"larger than the limit of {MOST_IN_MEMORY >> 30} GiB inside a zip; unpack it"
        )
    return contents


def _array_tables(name: str, magic: bytes, file: Path | bytes) -> list[Table]:
    """Read a MATLAB, Parquet or Arrow file in a worker process."""
    from jostle.readers.parse import arrow, isolation, matlab, series

    if _MATLAB.match(magic):
        kind, reader = "MATLAB", matlab.matlab_sheets
    else:
        is_parquet = _PARQUET.match(magic)
        kind = "Parquet" if is_parquet else "Arrow"
        reader = arrow.parquet_sheets if is_parquet else arrow.arrow_sheets
        isolation.require_extra("pyarrow", "parquet", f"the {kind} format")
    sheets = isolation.read_in_worker(reader, kind, name, file)
    return [series.sheet_table(sheet) for sheet in sheets]


def open_content(
    name: str, opener: Opener, path: Path | None, resources: ExitStack
) -> list[Table] | ZipFile:
    """Return the tables in a file, or the open zip if the file is a zip of other files.

    `path` is None for a file inside a zip. What has to stay open is added to `resources`.
    """
    with opener() as file:
        magic = file.read(SIGNATURE_BYTES)
    refuse_by_signature(magic)
    if magic.startswith(b"\x93NUMPY"):
        with opener() as file:
            return npy_tables(name, file)
    if any(pattern.match(magic) for pattern in (_MATLAB, _PARQUET, _ARROW)):
        return _array_tables(name, magic, path or _read_whole(opener))
    if magic.startswith(b"\x1f\x8b"):  # gzip
        with opener() as packed, gzip.GzipFile(fileobj=packed) as unpacked:
            refuse_by_signature(unpacked.read(SIGNATURE_BYTES))
        return _text_tables(name, partial(_gzip_chunks, opener))
    if magic.startswith(b"\x89HDF"):
        raise NotTextError(
            "it is an HDF5 file; an archive of jostle's goes to analyze or info, and from any "
            "other the acceleration has to be exported as CSV"
        )
    if not magic.startswith((*_ZIP, _XLS, _SQLITE)):
        return _text_tables(name, partial(utf8_chunks, opener))

    from jostle.readers.parse import sheets

    if magic.startswith(_SQLITE):
        tables = sheets.sqlite_tables(path or _read_whole(opener), resources)
        refuse_by_schema(tables)
        return tables
    file = resources.enter_context(opener() if path else BytesIO(_read_whole(opener)))
    if magic.startswith(_XLS):
        return sheets.xls_tables(file)
    archive = resources.enter_context(ZipFile(file))
    check_unpacked(sum(member.file_size for member in archive.infolist()), file.seek(0, 2))
    members = archive.namelist()
    if "xl/workbook.xml" in members:
        return sheets.xlsx_tables(file, resources)
    if members and all(re.fullmatch(r"[^/]+\.npy", member) for member in members):
        return npz_tables(name, archive)
    if not path:
        raise InputError("a zip inside a zip is beyond the limit on nesting; unpack the outer one")
    return archive

"""Workbooks and SQLite databases. Their rows pass as text through the one table parser."""

import re
import sqlite3
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from io import BytesIO, RawIOBase, StringIO
from itertools import islice
from pathlib import Path
from typing import IO, Any
from zipfile import ZipFile

from jostle.errors import InputError
from jostle.readers.parse.limits import check_unpacked
from jostle.readers.parse.table import Table
from jostle.readers.parse.text_table import TextTable

# A sheet may number its rows and columns as it likes, and openpyxl fills in all between them.
MOST_EMPTY_ROWS = 1 << 20  # all that Excel has
MOST_EMPTY_CELLS, EMPTY_PER_FILLED = 1 << 22, 200

Rows = Callable[[], Iterable[Iterable[Any]]]
_SEPARATORS = re.compile(r'[\t\r\n"]')
# Some programs write what is not finite into a cell of numbers, as C prints it: 1.#QNAN, NaN, inf.
_NOT_FINITE = re.compile(rb"v>[-+]?(?:1[.,]#\w{1,12}|(?i:nan(?:\(\w{1,8}\))?|inf(?:inity)?))(?=</)")
_LONGEST_MATCH = 32  # bytes


class _FiniteCells(RawIOBase):
    """A sheet's XML with such cells emptied, since openpyxl stops at the first of them."""

    def __init__(self, open_sheet: Callable[[], IO[bytes]]) -> None:
        self._xml, self._held = open_sheet(), b""

    def read(self, size: int = -1) -> bytes:
        """About `size` bytes. The last few wait for the next call, as a cell may end there."""
        while more := self._xml.read(size):
            text = _NOT_FINITE.sub(b"v>", self._held + more)
            ready, self._held = text[:-_LONGEST_MATCH], text[-_LONGEST_MATCH:]
            if ready:
                return ready
        ready, self._held = self._held, b""
        return ready

    def close(self) -> None:
        self._xml.close()
        super().close()


@contextmanager
def _library_errors() -> Iterator[None]:
    """These libraries raise whatever a damaged file happens to trip."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"a damaged workbook or database ({error})") from None


def _cell(value: Any) -> str:
    if isinstance(value, float | int):
        return repr(value)  # exact
    return "" if value is None or isinstance(value, bytes) else _SEPARATORS.sub(" ", str(value))


def _as_text(rows: Rows) -> Generator[bytes, None, None]:
    with _library_errors():
        remaining = iter(rows())
        while batch := list(islice(remaining, 1000)):
            yield "".join("\t".join(map(_cell, row)) + "\n" for row in batch).encode(
                errors="replace"
            )


def _table(name: str, rows: Rows) -> Table:
    return TextTable(name, partial(_as_text, rows), from_cells=True)


def _sheet_rows(sheet: Any) -> Iterator[Iterable[Any]]:
    empty_rows = excess = 0
    for row in sheet.iter_rows(values_only=True):
        empty = row.count(None)
        empty_rows += empty == len(row)
        excess += empty - EMPTY_PER_FILLED * (len(row) - empty)
        if empty_rows > MOST_EMPTY_ROWS:
            raise InputError(
                f"the sheet {sheet.title!r} numbers its rows beyond the limit of "
                f"{MOST_EMPTY_ROWS:,} empty ones"
            )
        if excess > MOST_EMPTY_CELLS:
            raise InputError(
                f"the sheet {sheet.title!r} has cells so far to the right that it is beyond the "
                f"limit of {EMPTY_PER_FILLED} empty cells for each filled one"
            )
        yield row


def xlsx_tables(file: IO[bytes], resources: ExitStack) -> list[Table]:
    return [_table(*sheet) for sheet in _xlsx_sheets(file, resources)]


def xls_tables(file: IO[bytes]) -> list[Table]:
    return [_table(*sheet) for sheet in _xls_sheets(file)]


@_library_errors()
def _xlsx_sheets(file: IO[bytes], resources: ExitStack) -> list[tuple[str, Rows]]:
    import openpyxl

    warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which are not read
    book = resources.enter_context(
        closing(openpyxl.load_workbook(file, read_only=True, data_only=True))
    )
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # the stated size is often wrong
        sheet._get_source = partial(_FiniteCells, sheet._get_source)
    return [(sheet.title, partial(_sheet_rows, sheet)) for sheet in book.worksheets]


@_library_errors()
def _xls_sheets(file: IO[bytes]) -> list[tuple[str, Rows]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=file.read(), logfile=StringIO())

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate.xldate_as_datetime(cell.value, book.datemode)
        return None if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    def rows(sheet: Any) -> Iterator[Iterable[Any]]:
        return (map(value, row) for row in sheet.get_rows())

    return [(sheet.name, partial(rows, sheet)) for sheet in book.sheets()]


@_library_errors()
def workbook_cells(path: Path) -> list[list[list[Any]]]:
    """The rows of each sheet of a small workbook, with their cells' types."""
    if (raw := path.read_bytes()).startswith(b"PK"):
        with ZipFile(BytesIO(raw)) as archive:
            check_unpacked(sum(member.file_size for member in archive.infolist()), len(raw))
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError("not an Excel workbook; save it as .xlsx or CSV")
    with ExitStack() as resources:
        file = BytesIO(raw)
        sheets = _xlsx_sheets(file, resources) if raw.startswith(b"PK") else _xls_sheets(file)
        return [list(map(list, rows())) for _, rows in sheets]


@_library_errors()
def sqlite_tables(source: Path | bytes, resources: ExitStack) -> list[Table]:
    if isinstance(source, bytes):
        database = sqlite3.connect(":memory:")
        database.deserialize(source)
    else:  # immutable leaves no files beside it, but would miss rows still in a write-ahead log
        mode = "mode=ro" if Path(f"{source}-wal").exists() else "immutable=1"
        database = sqlite3.connect(f"{source.resolve().as_uri()}?{mode}", uri=True)
    resources.callback(database.close)

    def rows(name: str) -> Iterator[Iterable[Any]]:
        cursor = database.execute('SELECT * FROM "{}"'.format(name.replace('"', '""')))
        yield [column[0] for column in cursor.description]
        while batch := cursor.fetchmany(1000):
            yield from batch

    listed = database.execute(
        "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0"
    )
    return [_table(name, partial(rows, name)) for (name,) in listed.fetchall()]

"""Read workbooks and SQLite databases. Their rows become text, which `TextTable` parses."""

import re
import sqlite3
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, contextmanager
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
MOST_EMPTY_ROWS = 1 << 20  # An Excel sheet has no more rows than this.
EMPTY_PER_FILLED = 200  # the empty cells that are allowed for each filled cell
MOST_EMPTY_CELLS = 1 << 22  # the empty cells that are allowed besides those

RowReader = Callable[[], Iterable[Iterable[Any]]]
_SEPARATORS = re.compile(r'[\t\r\n"]')
# Some programs write values such as 1.#QNAN, NaN or inf, as C prints them, into a numeric cell.
_NOT_FINITE = re.compile(rb"v>[-+]?(?:1[.,]#\w{1,12}|(?i:nan(?:\(\w{1,8}\))?|inf(?:inity)?))(?=</)")
_LONGEST_MATCH = 32  # bytes


class _FiniteCells(RawIOBase):
    """A sheet's XML in which the cells that are not finite are empty. openpyxl fails on those."""

    def __init__(self, open_sheet: Callable[[], IO[bytes]]) -> None:
        self._xml = open_sheet()
        self._held = b""

    def read(self, size: int = -1) -> bytes:
        """Read about `size` bytes. The last few are held back, as they may split a cell."""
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
    """Turn errors into InputError. A damaged file can make these libraries raise any exception."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"a damaged workbook or database ({error})") from None


def _cell_text(value: Any) -> str:
    if isinstance(value, float | int):
        return repr(value)  # repr keeps every digit.
    return "" if value is None or isinstance(value, bytes) else _SEPARATORS.sub(" ", str(value))


def _as_text(rows: RowReader) -> Generator[bytes, None, None]:
    """Yield the rows as chunks of tab-separated text."""
    with _library_errors():
        remaining = iter(rows())
        while block := list(islice(remaining, 1000)):
            text = "".join("\t".join(map(_cell_text, row)) + "\n" for row in block)
            yield text.encode(errors="replace")


def _table(name: str, rows: RowReader) -> Table:
    return TextTable(name, partial(_as_text, rows), from_cells=True)


def _sheet_rows(sheet: Any) -> Iterator[Iterable[Any]]:
    """Yield the rows of an .xlsx sheet, and refuse the sheet if it has too many empty cells."""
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
    """Return a table for each sheet of an .xlsx workbook."""
    return [_table(*sheet) for sheet in _xlsx_sheets(file, resources)]


def xls_tables(file: IO[bytes]) -> list[Table]:
    """Return a table for each sheet of an .xls workbook."""
    return [_table(*sheet) for sheet in _xls_sheets(file)]


@_library_errors()
def _xlsx_sheets(file: IO[bytes], resources: ExitStack) -> list[tuple[str, RowReader]]:
    import openpyxl

    warnings.filterwarnings("ignore", module="openpyxl")  # It warns of styles, which are not read.
    book = openpyxl.load_workbook(file, read_only=True, data_only=True)
    resources.callback(book.close)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # The size that the file states is often wrong.
        sheet._get_source = partial(_FiniteCells, sheet._get_source)
    return [(sheet.title, partial(_sheet_rows, sheet)) for sheet in book.worksheets]


@_library_errors()
def _xls_sheets(file: IO[bytes]) -> list[tuple[str, RowReader]]:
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
    """Return the rows of each sheet of a small workbook. The cells keep their types."""
    raw = path.read_bytes()
    with ExitStack() as resources:
        if raw.startswith(b"PK"):
            archive = resources.enter_context(ZipFile(BytesIO(raw)))
            check_unpacked(sum(member.file_size for member in archive.infolist()), len(raw))
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError("not an Excel workbook; save it as .xlsx or CSV")
            sheets = _xlsx_sheets(BytesIO(raw), resources)
        else:
            sheets = _xls_sheets(BytesIO(raw))
        return [[list(row) for row in rows()] for _, rows in sheets]


@_library_errors()
def sqlite_tables(file: Path | bytes, resources: ExitStack) -> list[Table]:
    """Return the tables of an SQLite database, which stays open until `resources` is closed."""
    if isinstance(file, bytes):
        database = sqlite3.connect(":memory:")
        database.deserialize(file)
    else:  # "immutable" creates no extra files, but it would miss the rows in a write-ahead log.
        mode = "mode=ro" if Path(f"{file}-wal").exists() else "immutable=1"
        database = sqlite3.connect(f"{file.resolve().as_uri()}?{mode}", uri=True)
    resources.callback(database.close)

    def rows(name: str) -> Iterator[Iterable[Any]]:
        cursor = database.execute('SELECT * FROM "{}"'.format(name.replace('"', '""')))
        yield [column[0] for column in cursor.description]
        while block := cursor.fetchmany(1000):
            yield from block

    query = "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0"
    return [_table(name, partial(rows, name)) for (name,) in database.execute(query).fetchall()]

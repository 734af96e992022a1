"""This module reads a small table that someone made in a spreadsheet, as text or a workbook."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from jostle.errors import InputError
from jostle.readers.lists.typed_text import TypedText, read_typed

MOST_TITLE_ROWS = 50
DELIMITERS = ",;\t|"
# People write '=1+1 or ="007" so that a spreadsheet does not run or convert the cell.
_ESCAPED = re.compile(r"'( *[-=+@].*)|=\"([^\"]*)\"", re.DOTALL)


class TypedTable(NamedTuple):
    """A header and the rows below it, each with its row number.

    The cells of a workbook keep their types. For a workbook, `delimiter` is empty and `text` is
    None.
    """

    header: list[str]
    rows: list[tuple[int, list[Any]]]
    delimiter: str
    text: TypedText | None


def tidy(cell: Any) -> Any:
    """Return a cell without surrounding spaces or a spreadsheet's escapes. None becomes "".

    >>> tidy(" Bus\\xa0"), tidy("'=1+1"), tidy('="007"'), tidy(None), tidy(1.5)
    ('Bus', '=1+1', '007', '', 1.5)
    """
    if not isinstance(cell, str):
        return "" if cell is None else cell
    cell = cell.replace("\0", "").replace("\r\n", "\n").strip().strip("\ufeff\u200b\x1a").strip()
    escaped = _ESCAPED.fullmatch(cell)
    return (escaped[1] or escaped[2]) if escaped else cell


def _text_rows(text: str, delimiter: str) -> Iterator[list[Any]]:
    """Yield the rows of delimited text. Raise InputError if a quotation mark is never closed."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    last_line = 0
    for row in reader:
        # An open quotation mark would put all the following rows into one cell.
        if reader.line_num > last_line + 1 and any(delimiter in cell for cell in row):
            row_text = "".join(text.splitlines(True)[last_line : reader.line_num])
            if row_text.count('"') % 2:
                raise InputError(f"a quotation mark in line {last_line + 1} is never closed")
        last_line = reader.line_num
        yield row


def _candidates(path: Path, is_header: Callable[[list[str]], bool]) -> Iterator[TypedTable]:
    """Yield the table that each sheet of a workbook, or each delimiter in a text, gives."""
    with path.open("rb") as file:
        magic = file.read(4) if path.is_file() else b""
    typed = None
    if magic in (b"PK\3\4", b"\xd0\xcf\x11\xe0"):  # .xlsx and .xls
        from jostle.readers.parse.sheets import workbook_cells

        grids = (("", iter(sheet)) for sheet in workbook_cells(path))
    else:
        typed = read_typed(path)
        grids = ((delimiter, _text_rows(typed.text, delimiter)) for delimiter in DELIMITERS)
    for delimiter, grid in grids:
        numbered = enumerate(([tidy(cell) for cell in row] for row in grid), 1)
        for _, row in islice(numbered, MOST_TITLE_ROWS):
            header = [str(cell) for cell in row]
            if is_header(header):
                rows = [(n, cells) for n, cells in numbered if any(cell != "" for cell in cells)]
                yield TypedTable(header, rows, delimiter, typed)
                break


def read_typed_table(path: Path, is_header: Callable[[list[str]], bool]) -> TypedTable | None:
    """Return the widest table whose header passes `is_header`, or None if there is none.

    Title rows may stand above the header. A table with rows is preferred to one without.
    """
    try:
        tables = list(_candidates(path, is_header))
    except csv.Error as error:
        raise InputError(f"not a table ({error})") from None
    if sum(not table.delimiter and bool(table.rows) for table in tables) > 1:
        raise InputError("several of its sheets hold such a table; save the one you mean as CSV")
    return max(tables, key=lambda table: (bool(table.rows), len(table.header)), default=None)

"""A small table that someone made in a spreadsheet, however it was saved."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from jostle.errors import InputError
from jostle.readers.lists.typed_text import TypedText, read_typed

MOST_TITLE_ROWS = 50
DELIMITERS = ",;\t|"
_GUARDED = re.compile(r"'( *[-=+@].*)|=\"([^\"]*)\"", re.DOTALL)  # from being run, or converted


class TypedTable(NamedTuple):
    header: list[str]
    rows: list[tuple[int, list[Any]]]  # each with its number; a workbook's cells keep their types
    delimiter: str  # empty for a workbook
    text: TypedText | None


def tidy(cell: Any) -> Any:
    """An empty cell is "".

    >>> tidy(" Bus\\xa0"), tidy("'=1+1"), tidy('="007"'), tidy(None), tidy(1.5)
    ('Bus', '=1+1', '007', '', 1.5)
    """
    if not isinstance(cell, str):
        return "" if cell is None else cell
    cell = cell.replace("\0", "").replace("\r\n", "\n").strip().strip("\ufeff\u200b\x1a").strip()
    return (found[1] or found[2]) if (found := _GUARDED.fullmatch(cell)) else cell


def _text_rows(text: str, delimiter: str) -> Iterator[list[Any]]:
    lines = io.StringIO(text, newline="")
    reader, last = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 0
    for row in reader:
        # A quote that is never closed would swallow the rows below it.
        if reader.line_num > last + 1 and any(cell.count(delimiter) for cell in row):
            swallowed = "".join(text.splitlines(True)[last : reader.line_num])
            if swallowed.count('"') % 2:
                raise InputError(f"a quotation mark in line {last + 1} is never closed")
        last = reader.line_num
        yield row


def _under_header(
    rows: Iterator[list[Any]], is_header: Callable[[list[str]], bool]
) -> tuple[list[str], list[tuple[int, list[Any]]]] | None:
    numbered = enumerate((list(map(tidy, row)) for row in rows), 1)
    for number, row in numbered:
        if is_header(header := list(map(str, row))):
            return header, [(at, cells) for at, cells in numbered if any(c != "" for c in cells)]
        if number >= MOST_TITLE_ROWS:
            break
    return None


def _candidates(path: Path, is_header: Callable[[list[str]], bool]) -> Iterator[TypedTable]:
    with path.open("rb") as file:
        magic = file.read(4) if path.is_file() else b""
    if magic in (b"PK\3\4", b"\xd0\xcf\x11\xe0"):
        from jostle.readers.parse.sheets import workbook_cells

        for sheet in workbook_cells(path):
            if found := _under_header(iter(sheet), is_header):
                yield TypedTable(*found, "", None)
        return
    typed = read_typed(path)
    for delimiter in DELIMITERS:
        if found := _under_header(_text_rows(typed.text, delimiter), is_header):
            yield TypedTable(*found, delimiter, typed)


def read_typed_table(path: Path, is_header: Callable[[list[str]], bool]) -> TypedTable | None:
    """The widest table with such a header, or None. Title rows may stand above it."""
    try:
        tables = list(_candidates(path, is_header))
    except csv.Error as error:
        raise InputError(f"not a table ({error})") from None
    if sum(not table.delimiter and bool(table.rows) for table in tables) > 1:
        raise InputError("several of its sheets hold such a table; save the one you mean as CSV")
    return max(tables, key=lambda table: (bool(table.rows), len(table.header)), default=None)

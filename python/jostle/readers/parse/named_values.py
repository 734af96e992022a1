"""Recognise rows that name their own values, as a serial monitor prints: x:0.1,y:0.2,z:9.8."""

import re
from typing import NamedTuple

from jostle import _core
from jostle.readers import names
from jostle.readers.parse.header_lines import DELIMITERS, split

_IN_ONE_CELL = re.compile(r"([^\W\d][^:=]{0,60}[:=]) *(.+)")
ROWS_COMPARED = 5


class NamedRow(NamedTuple):
    """The names in one row. `header` has a name for each cell, or an empty text."""

    header: tuple[str, ...]
    prefixes: tuple[str, ...]  # the names that share a cell with their value


def _row_names(line: str, delimiter: str) -> NamedRow:
    """Return the names in a line. A name is in the same cell as its value, or in the one before."""
    header = []
    prefixes = []
    previous_text = ""
    for cell in split(line, delimiter):
        match = _IN_ONE_CELL.fullmatch(cell)
        if _core.cell_form(cell):
            name, previous_text = previous_text, ""
        elif match and _core.cell_form(match[2]):
            name, previous_text = match[1], ""
            prefixes.append(name)
        else:
            name, previous_text = "", cell
        header.append(name.rstrip(":= "))
    return NamedRow(tuple(header), tuple(prefixes))


def find_named_rows(lines: list[str]) -> tuple[int, str, NamedRow] | None:
    """Return the number of the first such row, the delimiter, and the names.

    The result is None unless the last whole lines all name the same three axes.
    """
    last = [line for line in lines[-50:] if line.strip()][-ROWS_COMPARED - 1 : -1]
    if not last or not all(axis in line.lower() for line in last for axis in "xyz"):
        return None
    for delimiter in DELIMITERS:
        row, *others = {_row_names(line, delimiter) for line in last}
        if not others and names.triples(row.header):
            first = next(n for n, line in enumerate(lines) if _row_names(line, delimiter) == row)
            return first, delimiter, row
    return None


def remove_prefixes(prefixes: tuple[str, ...], text: bytes | memoryview) -> bytes:
    """Return the text without the names that share a cell with their values."""
    return re.sub(rb"(?<!\w)(?:%s) *" % "|".join(map(re.escape, prefixes)).encode(), b"", text)

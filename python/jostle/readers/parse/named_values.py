"""Rows that name their own values, as a serial monitor prints them: x:0.1,y:0.2,z:9.8."""

import re
from typing import NamedTuple

from jostle import _core
from jostle.readers import names
from jostle.readers.parse.header_lines import DELIMITERS, split

_IN_ONE_CELL = re.compile(r"([^\W\d][^:=]{0,60}[:=]) *(.+)")
ROWS_COMPARED = 5


class NamedRow(NamedTuple):
    header: tuple[str, ...]
    prefixes: tuple[str, ...]  # the names that share a cell with their value


def named_row(line: str, delimiter: str) -> NamedRow:
    header, prefixes, before = [], [], ""
    for cell in split(line, delimiter):
        name, value = before, _core.cell_form(cell)
        if not value and (found := _IN_ONE_CELL.fullmatch(cell)):
            name, value = found[1], _core.cell_form(found[2])
            prefixes += [name] if value else []
        header.append(name.rstrip(":= ") if value else "")
        before = "" if value else cell
    return NamedRow(tuple(header), tuple(prefixes))


def named_rows(lines: list[str]) -> tuple[int, str, NamedRow] | None:
    """The first of them, and their delimiter, if the last whole lines all name the same axes."""
    last = [line for line in lines[-50:] if line.strip()][-ROWS_COMPARED - 1 : -1]
    if not last or not all(axis in line.lower() for line in last for axis in "xyz"):
        return None
    for delimiter in DELIMITERS:
        row, *others = {named_row(line, delimiter) for line in last}
        if not others and names.triples(row.header):
            first = next(n for n, line in enumerate(lines) if named_row(line, delimiter) == row)
            return first, delimiter, row
    return None


def without(prefixes: tuple[str, ...], text: bytes | memoryview) -> bytes:
    return re.sub(rb"(?<!\w)(?:%s) *" % "|".join(map(re.escape, prefixes)).encode(), b"", text)

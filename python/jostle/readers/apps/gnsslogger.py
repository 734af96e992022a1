"""GnssLogger mixes its sensors in one file.

The first field of a row names the row's kind, and comment lines name the columns of each kind.
"""

import re
from collections.abc import Generator
from functools import partial

from jostle.readers.apps.app import App, Mark
from jostle.readers.parse.decoding import whole_lines
from jostle.readers.parse.table import Table
from jostle.readers.parse.text_table import TextTable

_DECLARED = re.compile(r"# *((?:Uncal)?(?:Accel|Gyro)),(?:utcTimeMillis|TimeMillis|elapsedReal)")


def _headers(table: Table) -> dict[str, str]:
    """Return the header line of each kind of row that holds a motion sensor."""
    lines = table.top_lines if isinstance(table, TextTable) else []
    return {match[1]: match.string[1:].strip() for match in map(_DECLARED.match, lines) if match}


def _rows_of(table: TextTable, kind: str, header: str) -> Generator[bytes, None, None]:
    """Yield the text of a table that has the header and only the rows of one kind."""
    row_pattern = re.compile(rb"^%s,.*\n?" % kind.encode(), re.MULTILINE)
    yield f"{header}\n".encode()
    for lines in whole_lines(table.chunks()):
        yield b"".join(row_pattern.findall(lines))


def _split_by_kind(table: Table) -> list[Table]:
    assert isinstance(table, TextTable)
    return [
        TextTable(kind, partial(_rows_of, table, kind, header))
        for kind, header in _headers(table).items()
    ]


APP = App(
    "GnssLogger",
    (Mark(test=lambda table: bool(_headers(table))),),
    accel="total",
    signs="android",
    clock="elapsedrealtime",
    tables=_split_by_kind,
)

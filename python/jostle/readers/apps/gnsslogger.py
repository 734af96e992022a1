"""GnssLogger. A row's first field names its kind, and comments name each kind's columns."""

import re
from collections.abc import Generator
from functools import partial

from jostle.readers.apps.app import App, Mark
from jostle.readers.parse.decoding import whole_lines
from jostle.readers.parse.table import Table
from jostle.readers.parse.text_table import TextTable

_DECLARED = re.compile(r"# *((?:Uncal)?(?:Accel|Gyro)),(?:utcTimeMillis|TimeMillis|elapsedReal)")


def _headers(table: Table) -> dict[str, str]:
    lines = table.top_lines if isinstance(table, TextTable) else []
    return {found[1]: line[1:].strip() for line in lines if (found := _DECLARED.match(line))}


def _rows_of(table: TextTable, kind: str, header: str) -> Generator[bytes, None, None]:
    own = re.compile(rb"^%s,.*\n?" % kind.encode(), re.MULTILINE)
    yield f"{header}\n".encode()
    for lines in whole_lines(table.chunks()):
        yield b"".join(own.findall(lines))


def _by_kind(table: Table) -> list[Table]:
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
    tables=_by_kind,
)

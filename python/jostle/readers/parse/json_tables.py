"""JSON of any shape as tables: records, columns, arrays of arrays and packets."""

from collections.abc import Callable
from contextlib import closing
from functools import cache, partial

from jostle import _core
from jostle.base.types import Floats
from jostle.errors import InputError
from jostle.readers.parse.decoding import Chunks
from jostle.readers.parse.described import described_table, index_name
from jostle.readers.parse.json_fields import Field
from jostle.readers.parse.json_headers import axis_order
from jostle.readers.parse.json_parts import ROW_NAME, UNNAMED, Part
from jostle.readers.parse.json_shapes import level_parts
from jostle.readers.parse.keys import table_names
from jostle.readers.parse.table import Column, Form, Table, check_rows
from jostle.trip import MOST_SAMPLES

MOST_ATTEMPTS = 4


def _parts(chunks: Chunks, day_first: bool) -> tuple[list[Part], bool]:
    """An object with too many keys for a record is tried as a list of named rows."""
    first_row_names, causes = list[bytes](), list[str]()
    while True:
        try:
            with closing(chunks()) as text:
                levels, rows, cut = _core.parse_json(text, day_first, first_row_names, MOST_SAMPLES)
            break
        except ValueError as error:
            if type(error) is not ValueError or len(error.args) != 2:  # not the parser's own
                raise
            cause, crowded = error.args
            causes.append(cause)
            if crowded is None or len(causes) == MOST_ATTEMPTS:
                raise InputError(cause) from None
            first_row_names.append(crowded)
    check_rows(rows)
    parts = level_parts(levels)
    if causes and not any(len(part.fields) > 3 for part in parts):
        raise InputError(causes[0])
    return parts, cut


def _load(own: Field, month_first: Callable[[], Field], day_first: bool) -> tuple[Floats, Form]:
    cells, form = own.load()
    if not day_first and form & (Form.EITHER_ORDER | Form.OTHER_ORDER):
        return month_first().load()
    return cells, form


def _columns(part: Part, month_first: Callable[[], Part]) -> list[Column]:
    def again(name: str) -> Field:
        return month_first().fields[name]

    columns, reordered = [], axis_order(part)
    bare = all(
        (name.startswith(UNNAMED) and (own.placed or "." not in name))
        or name in (ROW_NAME, "index")
        for name, own in part.fields.items()
    )
    for key, own in part.fields.items():
        name: str | None = key.replace(ROW_NAME, "index").removeprefix(UNNAMED).split(UNNAMED)[0]
        if key in (ROW_NAME, "index"):
            name = index_name(*own.load(), part.fields)
            if key == "index" and not bare:  # the file's own column stays, whatever it holds
                name = name or key
        if name is not None:
            column = own.column("" if bare else reordered.get(key, name).removeprefix(UNNAMED))
            columns.append(column._replace(load=partial(_load, own, partial(again, key))))
    return columns


def json_tables(name: str, chunks: Chunks) -> list[Table]:
    parts, cut_short = _parts(chunks, True)
    if cut_short and any(part.zipped and not part.packed for part in parts):
        raise InputError("the JSON is cut short, before the end of its columns")
    # Dates such as 03/04/2024 are rare enough for a second pass.
    second_pass = cache(lambda: _parts(chunks, False)[0])

    def again(index: int) -> Part:
        return second_pass()[index]

    tables = []
    names = table_names(name, [part.path for part in parts])
    for index, part in enumerate(parts):
        check_rows(part.size)
        if not (columns := _columns(part, partial(again, index))):
            continue
        own_name = part.sensor or names[index]
        tables.append(described_table(own_name, columns, part.titles, part.timezone, cut_short))
        tables[-1].from_json = True
    return tables

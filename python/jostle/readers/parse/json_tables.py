"""Read JSON of any shape as tables: records, columns, arrays of arrays and packets."""

from collections.abc import Callable
from contextlib import closing
from functools import cache, partial

from jostle import _core
from jostle.base.types import Floats
from jostle.errors import InputError
from jostle.readers.parse.decoding import Chunks
from jostle.readers.parse.described import index_name, known_zone
from jostle.readers.parse.json_headers import axis_order
from jostle.readers.parse.json_parts import ROW_NAME, UNNAMED, JsonPart
from jostle.readers.parse.json_shapes import level_parts
from jostle.readers.parse.keys import table_names
from jostle.readers.parse.limits import check_rows
from jostle.readers.parse.table import ArrayColumn, ArrayTable, Form, Table
from jostle.trip import MOST_SAMPLES

MOST_ATTEMPTS = 4


def _parse(chunks: Chunks, day_first: bool) -> tuple[list[JsonPart], bool]:
    """Return the parts of a JSON text, and whether the text was cut short.

    If an object has too many keys for a record, the text is parsed again with that object as a list
    of named rows.
    """
    first_row_names: list[bytes] = []
    causes = []
    while True:
        try:
            with closing(chunks()) as text:
                levels, rows, cut = _core.parse_json(text, day_first, first_row_names, MOST_SAMPLES)
            break
        except ValueError as error:
            if type(error) is not ValueError or len(error.args) != 2:
                raise  # The parser's own errors hold a cause, and a key or None.
            cause, first_key = error.args
            causes.append(cause)
            if first_key is None or len(causes) == MOST_ATTEMPTS:
                raise InputError(cause) from None
            first_row_names.append(first_key)
    check_rows(rows)
    parts = level_parts(levels)
    if causes and not any(len(part.fields) > 3 for part in parts):
        raise InputError(causes[0])
    return parts, cut


def _load(
    part: JsonPart, month_first: Callable[[], JsonPart], key: str, day_first: bool
) -> tuple[Floats, Form]:
    """Return a column's values. `month_first` gives the same part with dates read month first."""
    cells, form = part.fields[key].load()
    if not day_first and form & (Form.EITHER_ORDER | Form.OTHER_ORDER):
        return month_first().fields[key].load()
    return cells, form


def _columns(part: JsonPart, month_first: Callable[[], JsonPart]) -> list[ArrayColumn]:
    """Return the columns of a part, with the names that its table will show."""
    reordered = axis_order(part)
    lacks_names = all(
        (key.startswith(UNNAMED) and (field.named_by_place or "." not in key))
        or key in (ROW_NAME, "index")
        for key, field in part.fields.items()
    )
    columns = []
    for key, field in part.fields.items():
        name: str | None = key.replace(ROW_NAME, "index").removeprefix(UNNAMED).split(UNNAMED)[0]
        if key in (ROW_NAME, "index"):
            name = index_name(*field.load(), part.fields)
            if key == "index" and not lacks_names:  # The file's own column always stays.
                name = name or key
        if name is not None:
            name = "" if lacks_names else reordered.get(key, name).removeprefix(UNNAMED)
            load = partial(_load, part, month_first, key)
            labels = field.labels if len(field.stored.codes) else None
            columns.append(ArrayColumn(name, field.first_cell(), load, labels))
    return columns


def json_tables(name: str, chunks: Chunks) -> list[Table]:
    """Return the tables in a JSON text. `name` is the name of its file."""
    parts, cut_short = _parse(chunks, day_first=True)
    if cut_short and any(part.from_columns and not part.from_packets for part in parts):
        raise InputError("the JSON is cut short, before the end of its columns")
    # Dates such as 03/04/2024 are rare, so the text is parsed again only if they need it.
    second_pass = cache(lambda: _parse(chunks, day_first=False)[0])

    def month_first(index: int) -> JsonPart:
        return second_pass()[index]

    tables: list[Table] = []
    names = table_names(name, [part.path for part in parts])
    for index, part in enumerate(parts):
        check_rows(part.size)
        if columns := _columns(part, partial(month_first, index)):
            table = ArrayTable(part.sensor or names[index], columns, cut_short)
            table.titles, table.timezone = list(part.titles), known_zone(part.timezone)
            table.from_json = True
            tables.append(table)
    return tables

"""This module reads a trip list, which is a table that relabels, tags and cuts trips."""

import re
from collections.abc import Mapping
from datetime import datetime
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from jostle.base.naming import printable
from jostle.base.tags import LONGEST_NAME
from jostle.errors import InputError, SettingError
from jostle.readers import names
from jostle.readers.lists.moments import CLOCK, Moment, decimal_mark, moment_of
from jostle.readers.lists.typed_table import TypedTable, read_typed_table, tidy

RESERVED_COLUMNS = ("trip", "mode", "from", "to", "confidence")
_SECONDS_IN = {"s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60, "h": 3600, "day": 86400}


class Row(NamedTuple):
    """One row of a trip list.

    `number` is the row number that a spreadsheet shows. An empty `mode` leaves the trip's mode
    as it is.
    """

    number: int
    trip: str
    mode: str
    start: Moment
    end: Moment
    confidence: str
    tags: dict[str, str]

    @property
    def stretch(self) -> tuple[object, object]:
        """Return a value that is equal for rows which ask for the same stretch."""
        return self.start.readings, self.end.readings


def _role(title: str) -> str:
    """Return the reserved column that a title names, or "" if the column is a tag.

    >>> _role("From (min)"), _role("# Trip"), _role("trip (km)"), _role("to_m")
    ('from', 'trip', '', '')
    """
    bare, unit = names.split_unit(title)
    if names.key(bare) in ("from", "to") and unit != "other":
        return names.key(bare)
    return names.key(title) if names.key(title) in RESERVED_COLUMNS else ""


def is_tag_column(title: str) -> bool:
    """Return whether a column with this title would be read as a tag of exactly that name."""
    return not _role(title) and tidy(title) == title


def _is_header(cells: list[str]) -> bool:
    return "trip" in map(_role, cells) and sum(map(bool, cells)) > 1


def _cell_text(cell: Any) -> str:
    """Return a cell as a spreadsheet would show it."""
    if isinstance(cell, datetime):
        return str(cell).removesuffix(" 00:00:00")
    return printable(f"{cell:.15g}" if isinstance(cell, float) else str(cell))


def _python_value(value: Any) -> Any:
    """Convert a NumPy number to a Python number, and a missing value to an empty text."""
    if value is None or str(value) in ("<NA>", "NaT") or value != value:
        return ""
    kind = getattr(getattr(value, "dtype", None), "kind", None)
    return value if kind in (None, "M", "m") else value.item()  # Dates would become integers.


def _in_memory(table: Any) -> TypedTable | None:
    """Convert a DataFrame or a mapping of columns. Return None if it is no trip list."""
    header = [tidy(str(name)) for name in table]
    columns = [[_python_value(value) for value in table[name]] for name in table]
    if len(set(map(len, columns))) > 1:
        raise InputError("its columns differ in length")
    rows = [(number, list(row)) for number, row in enumerate(zip(*columns, strict=True), 1)]
    return TypedTable(header, rows, "", None) if _is_header(header) else None


def _columns(header: list[str]) -> tuple[dict[str, int], dict[str, int]]:
    """Return the positions of the reserved columns by role, and those of the tags by name."""
    reserved: dict[str, int] = {}
    tags: dict[str, int] = {}
    for position, title in enumerate(header):
        if len(title) > LONGEST_NAME:
            raise InputError(f"a column's name is longer than {LONGEST_NAME:,} characters")
        role = _role(title)
        positions = reserved if role else tags
        if title and positions.setdefault(role or printable(title), position) != position:
            raise InputError(f"it has the column {title!r} twice")
    return reserved, tags


def _is_backwards(start: Moment, end: Moment) -> bool:
    """Return whether the end is not after the start, however the two cells are read.

    An end at an earlier time of day is allowed, because it may be on the next day.
    """
    pairs = product(start.readings, end.readings)
    alike = [(a, b) for a, b in pairs if a.kind == b.kind and a.local == b.local]
    return bool(alike) and all(
        a.seconds == b.seconds or (a.seconds > b.seconds and a.kind != CLOCK) for a, b in alike
    )


def _parse_rows(table: TypedTable, date_order: str | None, notes: list[str]) -> list[Row]:
    """Return the rows that name a trip, and append any warnings to `notes`."""
    header = table.header
    reserved, tags = _columns(header)
    width = max([*reserved.values(), *tags.values()]) + 1
    padded = [(number, cells + [""] * (width - len(cells))) for number, cells in table.rows]
    numeric = [reserved[role] for role in ("from", "to", "confidence") if role in reserved]
    decimal = decimal_mark((cells[i] for _, cells in padded for i in numeric), table.delimiter)

    def moment(cells: list[Any], role: str) -> Moment:
        if role not in reserved:
            return Moment("", ())
        title = header[reserved[role]]
        unit = _SECONDS_IN.get(names.split_unit(title)[1] or "")
        try:
            return moment_of(cells[reserved[role]], decimal, unit, date_order)
        except InputError as error:
            raise InputError(f"in the column {title!r}, {error}") from None

    rows, nameless = [], []
    for number, cells in padded:
        texts = [_cell_text(cell) for cell in cells]
        by_role = {role: texts[position] for role, position in reserved.items()}
        trip = by_role["trip"]
        if texts[:width] == header[:width] or (trip.startswith("#") and not any(texts[1:])):
            continue  # The row repeats the header, or is a comment.
        if not trip:
            nameless.append(number)
            continue
        try:
            if table.delimiter and any(texts[width:]):
                raise InputError(
                    f"it has more cells than the header; put quotes round a cell that holds "
                    f"{table.delimiter!r}, and give each column a name"
                )
            start, end = moment(cells, "from"), moment(cells, "to")
            if _is_backwards(start, end):
                raise InputError(f"it ends at {end.text}, which is not after {start.text}")
        except InputError as error:
            raise InputError(f"row {number}: {error}") from None
        mode, confidence = by_role.get("mode", ""), by_role.get("confidence", "")
        row_tags = {name: texts[position] for name, position in tags.items() if texts[position]}
        rows.append(Row(number, trip, mode, start, end, confidence, row_tags))
    if nameless:
        notes.append(f"no trip is named in {describe_rows(nameless)}, so nothing there is used")
    bounds = [name for name in tags if re.fullmatch("(start|end)(time)?", names.bare_key(name))]
    if bounds and not reserved.keys() & {"from", "to"}:
        notes.append(f"{bounds[0]!r} is taken as a tag; to cut trips, name the columns from and to")
    return rows


def describe_rows(numbers: list[int]) -> str:
    """Return the words that name these rows in a message.

    >>> describe_rows([2]), describe_rows([2, 3, 4, 5, 6, 7])
    ('row 2', 'rows 2, 3, 4 and 3 more')
    """
    more = f" and {len(numbers) - 3:,} more" if len(numbers) > 3 else ""
    return f"{'rows' if len(numbers) > 1 else 'row'} {', '.join(map(str, numbers[:3]))}{more}"


def list_name(given: Any) -> str:
    """Return the words that name a trip list in a message."""
    return "the trip list" if _is_table(given) else printable(str(given))


def _is_table(given: Any) -> bool:
    return isinstance(given, Mapping) or hasattr(given, "columns")


def read_trip_list(given: Any, date_order: str | None, warnings: list[str]) -> list[Row]:
    """Read a trip list from a file, a DataFrame or a mapping of columns.

    Append any warnings to `warnings`. Raise SettingError if the list cannot be used.
    """
    notes: list[str] = []
    try:
        table = _in_memory(given) if _is_table(given) else read_typed_table(Path(given), _is_header)
        if table is None:
            raise InputError(
                "a trip list needs the column trip, and beside it mode, from, to or any tag"
            )
        rows = _parse_rows(table, date_order, notes)
        if table.text:  # A garbled trip name matches nothing, which gives its own warning.
            used = (text for row in rows for text in (row.mode, *row.tags, *row.tags.values()))
            warnings += table.text.doubts(used)
    except TypeError:
        raise SettingError(f"trip_list must be a path or a table, not {given!r}") from None
    except (InputError, OSError) as error:
        cause = getattr(error, "strerror", None) or error
        raise SettingError(f"{list_name(given)}: {cause}") from None
    if not rows:
        notes.append("it has a header but no rows, so every trip stays as it is")
    warnings += (f"{list_name(given)}: {note}" for note in notes)
    return rows

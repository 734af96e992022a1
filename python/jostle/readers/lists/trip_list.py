"""The table that relabels, tags and cuts trips."""

import re
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from jostle.base.naming import printable
from jostle.base.tags import LONGEST_NAME
from jostle.errors import InputError, SettingError
from jostle.readers import names
from jostle.readers.lists.moments import CLOCK, Moment, decimal_mark, moment_of
from jostle.readers.lists.typed_table import TypedTable, read_typed_table, tidy

OWN_COLUMNS = ("trip", "mode", "from", "to", "confidence")
_SECONDS_IN = {"s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60, "h": 3600, "day": 86400}


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    trip: str
    mode: str  # empty leaves it as it is
    start: Moment
    end: Moment
    confidence: str
    tags: dict[str, str]

    @property
    def stretch(self) -> tuple[object, object]:
        return self.start.readings, self.end.readings


def _role(title: str) -> str:
    """
    >>> _role("From (min)"), _role("# Trip"), _role("trip (km)"), _role("to_m")
    ('from', 'trip', '', '')
    """
    bare, unit = names.split_unit(title)
    if names.key(bare) in ("from", "to") and unit != "other":
        return names.key(bare)
    return names.key(title) if names.key(title) in OWN_COLUMNS else ""


def is_tag_column(title: str) -> bool:
    """Whether a column of this title would be read as the tag of that very name."""
    return not _role(title) and tidy(title) == title


def _is_header(cells: list[str]) -> bool:
    return "trip" in map(_role, cells) and sum(map(bool, cells)) > 1


def _text(cell: Any) -> str:
    """As the spreadsheet would show it."""
    if isinstance(cell, datetime):
        return str(cell).removesuffix(" 00:00:00")
    return printable(f"{cell:.15g}" if isinstance(cell, float) else str(cell))


def _in_memory(table: Any) -> TypedTable | None:
    def cell(value: Any) -> Any:
        missing = value is None or str(value) in ("<NA>", "NaT") or value != value
        if not missing and getattr(getattr(value, "dtype", None), "kind", "M") not in "Mm":
            value = value.item()
        return "" if missing else value

    header = [tidy(str(name)) for name in table]
    columns = [list(map(cell, table[name])) for name in table]
    if len(set(map(len, columns))) > 1:
        raise InputError("its columns differ in length")
    rows = list(enumerate(map(list, zip(*columns, strict=True)), 1))
    return TypedTable(header, rows, "", None) if _is_header(header) else None


def _columns(header: list[str]) -> tuple[dict[str, int], dict[str, int]]:
    """The places of jostle's own columns, and of the tags."""
    own: dict[str, int] = {}
    tags: dict[str, int] = {}
    for place, title in enumerate(header):
        role = _role(title)
        if len(title) > LONGEST_NAME:
            raise InputError(f"a column's name is longer than {LONGEST_NAME:,} characters")
        if title and (own if role else tags).setdefault(role or printable(title), place) != place:
            raise InputError(f"it has the column {title!r} twice")
    return own, tags


def _backwards(start: Moment, end: Moment) -> bool:
    """A time of day may be that of the next day."""
    pairs = [(a, b) for a in start.readings for b in end.readings if a[::2] == b[::2]]
    return bool(pairs) and all(
        a.seconds == b.seconds or (a.seconds > b.seconds and a.kind != CLOCK) for a, b in pairs
    )


def _rows(table: TypedTable, date_order: str | None, notes: list[str]) -> list[Row]:
    header = table.header
    own, tags = _columns(header)
    width = max([*own.values(), *tags.values()]) + 1
    padded = [(number, [*cells, *[""] * (width - len(cells))]) for number, cells in table.rows]
    numeric = [own[role] for role in ("from", "to", "confidence") if role in own]
    decimal = decimal_mark((cells[at] for _, cells in padded for at in numeric), table.delimiter)

    def moment(cells: list[Any], role: str) -> Moment:
        if role not in own:
            return Moment("", ())
        unit = _SECONDS_IN.get(names.split_unit(header[own[role]])[1] or "")
        try:
            return moment_of(cells[own[role]], decimal, unit, date_order)
        except InputError as error:
            raise InputError(f"in the column {header[own[role]]!r}, {error}") from None

    rows, nameless = [], []
    for number, cells in padded:
        texts = list(map(_text, cells))
        trip, mode, confidence = (
            texts[own[role]] if role in own else "" for role in ("trip", "mode", "confidence")
        )
        if texts[:width] == header[:width] or (trip.startswith("#") and not any(texts[1:])):
            continue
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
            if _backwards(start, end):
                raise InputError(f"it ends at {end.text}, which is not after {start.text}")
        except InputError as error:
            raise InputError(f"row {number}: {error}") from None
        given = {name: texts[place] for name, place in tags.items() if texts[place]}
        rows.append(Row(number, trip, mode, start, end, confidence, given))
    if nameless:
        notes.append(f"no trip is named in {spoken_rows(nameless)}, so nothing there is used")
    bounds = [name for name in tags if re.fullmatch("(start|end)(time)?", names.bare_key(name))]
    if bounds and not own.keys() & {"from", "to"}:
        notes.append(f"{bounds[0]!r} is taken as a tag; to cut trips, name the columns from and to")
    return rows


def spoken_rows(numbers: list[int]) -> str:
    """
    >>> spoken_rows([2]), spoken_rows([2, 3, 4, 5, 6, 7])
    ('row 2', 'rows 2, 3, 4 and 3 more')
    """
    more = f" and {len(numbers) - 3:,} more" if len(numbers) > 3 else ""
    return f"row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:3]))}{more}"


def list_name(given: Any) -> str:
    return "the trip list" if _is_table(given) else printable(str(given))


def _is_table(given: Any) -> bool:
    return isinstance(given, Mapping) or hasattr(given, "columns")


def read_trip_list(given: Any, date_order: str | None, warnings: list[str]) -> list[Row]:
    """From a file, a DataFrame or a mapping of columns. Adds to `warnings`."""
    notes: list[str] = []
    try:
        table = _in_memory(given) if _is_table(given) else read_typed_table(Path(given), _is_header)
        if table is None:
            raise InputError(
                "a trip list needs the column trip, and beside it mode, from, to or any tag"
            )
        rows = _rows(table, date_order, notes)
        if table.text:  # a garbled trip matches nothing, and that has a warning of its own
            used = (text for row in rows for text in (row.mode, *row.tags, *row.tags.values()))
            warnings += table.text.doubts(used)
    except TypeError:
        raise SettingError(f"trip_list must be a path or a table, not {given!r}") from None
    except (InputError, OSError) as error:
        cause = getattr(error, "strerror", None) or error
        raise SettingError(f"{list_name(given)}: {cause}") from None
    notes += [] if rows else ["it has a header but no rows, so every trip stays as it is"]
    warnings += (f"{list_name(given)}: {note}" for note in notes)
    return rows

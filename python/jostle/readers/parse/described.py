"""Tables that come with facts about themselves: titles, a time zone, a row index."""

from collections.abc import Collection, Iterable

import numpy as np

from jostle.base.types import Floats
from jostle.base.zones import zone_name
from jostle.readers.parse.table import ArrayTable, Column, Form, Table

EARLIEST_UNIX_TIME = 6e8  # s; no table has that many rows


def known_zone(zone: object) -> str | None:
    """None for a zone that has no known name. The times are right anyway."""
    try:
        return zone_name(zone) if zone else None
    except ValueError:
        return None


def described_table(
    name: str,
    columns: list[Column],
    titles: Iterable[str] = (),
    timezone: object = None,
    cut_short: bool = False,
) -> Table:
    table = ArrayTable(name, columns, cut_short)
    table.titles, table.timezone = list(titles), known_zone(timezone)
    return table


def index_name(cells: Floats, form: Form, taken: Collection[str]) -> str | None:
    """What to call an index that has no name. None if it only counts the rows."""
    values = cells[:, 0]
    if np.array_equal(values, np.arange(len(values))):
        return None
    # Small whole numbers may be milliseconds, but also what a filter has left of the row numbers.
    finite = values[np.isfinite(values)]
    timed = form & ~Form.NUMBER or (finite > EARLIEST_UNIX_TIME).any() or (finite % 1).any()
    return "time" if timed and "time" not in map(str.lower, taken) else "index"

"""Interpret what a file says about its table: the time zone and the row index."""

from collections.abc import Collection

import numpy as np

from jostle.base.types import Floats
from jostle.base.zones import zone_name
from jostle.readers.parse.table import Form

EARLIEST_UNIX_TIME = 6e8  # s. No table has so many rows, so this is not a row number.


def known_zone(zone: object) -> str | None:
    """Return the name of a time zone, or None if it is unknown. The times are right anyway."""
    try:
        return zone_name(zone) if zone else None
    except ValueError:
        return None


def index_name(cells: Floats, form: Form, column_names: Collection[str]) -> str | None:
    """Return a name for a row index that has none, or None if it only counts the rows."""
    values = cells[:, 0]
    if np.array_equal(values, np.arange(len(values))):
        return None
    # Small whole numbers may be milliseconds, but also the row numbers of a filtered table.
    finite = values[np.isfinite(values)]
    is_time = form & ~Form.NUMBER or (finite > EARLIEST_UNIX_TIME).any() or (finite % 1).any()
    return "time" if is_time and "time" not in map(str.lower, column_names) else "index"

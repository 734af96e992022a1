"""A DataFrame, or a mapping of names to arrays, as a table."""

from datetime import datetime, timezone
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jostle.base.zones import name_at
from jostle.engine.times import EPOCH, SECOND, is_missing, zone_of_column
from jostle.errors import InputError
from jostle.readers.parse.described import known_zone
from jostle.readers.parse.series import Series, Sheet, sheet_table
from jostle.readers.parse.table import Table


def _indexes(frame: Any) -> list[tuple[Any, Any]]:
    """The levels of the index that have a name or hold times."""
    index = getattr(frame, "index", None)
    levels = [index.get_level_values(n) for n in range(index.nlevels)] if index is not None else []
    return [(own.name or "time", own) for own in levels if own.name or own.dtype.kind in "mM"]


def _unmasked(column: Any) -> NDArray[Any]:
    """The values, with NaN, NaT or None for those that are masked."""
    values = np.asarray(column)
    if not np.ma.is_masked(column):
        return values
    if values.dtype.kind in "mM":
        return np.where(column.mask, np.array("NaT", values.dtype), values)
    # Unix nanoseconds would be rounded as floats.
    if values.dtype.kind == "f" or (values.dtype.kind in "iu" and values.max() < 2**53):
        return np.where(column.mask, np.nan, values)
    return np.where(column.mask, np.array(None), values.astype(object))


def _zone(values: NDArray[Any], where: Any) -> str | None:
    """The name of a column's zone. `where` is the zone in the column's type, if it has one."""
    if where:
        known = values[~np.isnat(values)]
        first = float((known[0] - EPOCH) / SECOND) if len(known) else 0
        return name_at(where, first) or str(where)
    if values.dtype.kind != "O":
        return None
    # Such dates are read from their text, which shows a fixed offset but no zone.
    moment = next((each for each in values.flat if not is_missing(each)), None)
    if isinstance(moment, datetime) and not isinstance(moment.tzinfo, timezone):
        return known_zone(moment.tzinfo)
    return None


def frame_table(frame: Any) -> tuple[Table, str | None]:
    """The table, and the time zone of its times if they have one."""
    if not hasattr(frame, "items"):
        raise InputError(
            f"expected a DataFrame or a mapping of columns, not {type(frame).__name__}"
        )
    series, shapes = [], set()
    for name, column in [*frame.items(), *_indexes(frame)]:
        where = zone_of_column(column)
        values = np.asarray(column, "M8[ns]") if where else _unmasked(column)
        series.append(Series(str(name), values, _zone(values, where)))
        shapes.add(values.shape)
    if len(shapes) != 1 or len(shapes.pop()) != 1:
        raise InputError("the table's columns must be one-dimensional and equally long")
    zones = (own.zone for own in series if own.zone)
    return sheet_table(Sheet("", series)), known_zone(next(zones, None))

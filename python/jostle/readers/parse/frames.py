"""Turn a DataFrame, or a mapping of names to arrays, into a table."""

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


def _index_columns(frame: Any) -> list[tuple[Any, Any]]:
    """Return the name and values of each level of the index that has a name or holds times."""
    index = getattr(frame, "index", None)
    if index is None:
        return []
    levels = [index.get_level_values(number) for number in range(index.nlevels)]
    kept = [level for level in levels if level.name or level.dtype.kind in "mM"]
    return [(level.name or "time", level) for level in kept]


def _unmasked(column: Any) -> NDArray[Any]:
    """Return the values, with NaN, NaT or None for those that are masked."""
    values = np.asarray(column)
    if not np.ma.is_masked(column):
        return values
    if values.dtype.kind in "mM":
        return np.where(column.mask, np.array("NaT", values.dtype), values)
    # Unix nanoseconds would be rounded as floats.
    if values.dtype.kind == "f" or (values.dtype.kind in "iu" and values.max() < 2**53):
        return np.where(column.mask, np.nan, values)
    return np.where(column.mask, np.array(None), values.astype(object))


def _zone_name(values: NDArray[Any], dtype_zone: Any) -> str | None:
    """Return the name of a column's time zone. `dtype_zone` is the zone in its type, or None."""
    if dtype_zone:
        known = values[~np.isnat(values)]
        first = float((known[0] - EPOCH) / SECOND) if len(known) else 0
        return name_at(dtype_zone, first) or str(dtype_zone)
    if values.dtype.kind != "O":
        return None
    # Python's datetimes are read from their text, which shows a fixed offset but no zone.
    moment = next((value for value in values.flat if not is_missing(value)), None)
    if isinstance(moment, datetime) and not isinstance(moment.tzinfo, timezone):
        return known_zone(moment.tzinfo)
    return None


def frame_table(frame: Any) -> tuple[Table, str | None]:
    """Return the table, and the time zone of its times if they have one."""
    if not hasattr(frame, "items"):
        raise InputError(
            f"expected a DataFrame or a mapping of columns, not {type(frame).__name__}"
        )
    series = []
    shapes = set()
    for name, column in [*frame.items(), *_index_columns(frame)]:
        dtype_zone = zone_of_column(column)
        values = np.asarray(column, "M8[ns]") if dtype_zone else _unmasked(column)
        series.append(Series(str(name), values, _zone_name(values, dtype_zone)))
        shapes.add(values.shape)
    if len(shapes) != 1 or len(shapes.pop()) != 1:
        raise InputError("the table's columns must be one-dimensional and equally long")
    table = sheet_table(Sheet("", series))
    return table, table.timezone

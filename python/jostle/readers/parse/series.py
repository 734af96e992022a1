"""Tables of NumPy arrays, in a form that can be sent from one process to another."""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jostle import _core
from jostle.base.types import Floats
from jostle.readers.parse.described import known_zone
from jostle.readers.parse.labelling import encode_texts
from jostle.readers.parse.limits import check_rows
from jostle.readers.parse.table import ArrayColumn, ArrayTable, Form, Labels, parse_texts

LONGEST_CELL = 1000  # characters. No number or time is longer.
TEXTS_CHECKED = 1000  # This many texts show whether a column holds any numbers or times.


class Series(NamedTuple):
    """One named column of a `Sheet`."""

    name: str
    values: NDArray[Any] | Labels  # one-dimensional
    zone: str | None = None  # If there is a zone, the dates are in UTC.

    @property
    def size(self) -> int:
        return len(self.values.codes if isinstance(self.values, Labels) else self.values)


class Sheet(NamedTuple):
    """The columns of one table, and the title rows that describe it."""

    name: str
    series: list[Series]
    titles: Sequence[str] = ()


def text_of(value: Any) -> str:
    """Return a value as text. Any library's mark for a missing value gives an empty text."""
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    text = str(value)[:LONGEST_CELL]
    is_missing = not isinstance(value, str) and text in ("None", "nan", "<NA>", "NaT", "--")
    return "" if is_missing else text


def holds_values(texts: Iterable[str]) -> bool:
    """Return whether any of the first texts is a number or a time. If so, all must be kept."""
    return any(map(_core.cell_form, islice(filter(None, texts), TEXTS_CHECKED)))


def series_values(series: Series, day_first: bool = True) -> tuple[Floats, Form]:
    """Return a column as numbers or times. See `ArrayColumn` for the shape."""
    values = series.values
    if isinstance(values, Labels):
        cells, form = parse_texts(values.texts, day_first)
        return cells[values.codes], form
    kind = values.dtype.kind
    if kind in "mM":
        seconds, rest = np.divmod(values.astype(f"{kind}8[ns]").view(np.int64), 10**9)
        cells = np.column_stack([np.where(np.isnat(values), np.nan, seconds), rest / 1e9])
        dates = Form.ZONED_DATE if series.zone else Form.LOCAL_DATE
        return cells, Form.TIME_OF_DAY if kind == "m" else dates
    if kind in "iu":  # Unix nanoseconds have more digits than a float64 holds.
        rounded = values.astype(np.float64)
        rest = values.astype(np.int64) - np.minimum(rounded, 9e18).astype(np.int64)
        return np.column_stack([rounded, rest]), Form.NUMBER
    if kind == "f":
        with np.errstate(invalid="ignore", over="ignore"):  # A signalling NaN must not warn.
            return values.astype(np.float64)[:, None], Form.NUMBER
    return parse_texts(list(map(text_of, values)), day_first)


def _labels(values: NDArray[Any] | Labels) -> Labels:
    return values if isinstance(values, Labels) else encode_texts(map(text_of, values))


def _first_cell(series: Series) -> str:
    """Return a text that shows how the column's cells would be written in a text file."""
    values = series.values
    if not series.size:
        return ""
    if isinstance(values, Labels):
        return str(values.texts[values.codes[0]])
    if values.dtype.kind == "m":
        return "0:00:00"
    if values.dtype.kind == "M":
        return str(values[np.isnat(values).argmin()]) + ("Z" if series.zone else "")
    return str(values[0]) if values.dtype.kind in "iuf" else text_of(values[0])


def sheet_table(sheet: Sheet) -> ArrayTable:
    """Turn a sheet into a table."""
    columns = []
    for series in sheet.series:
        check_rows(series.size)
        values = series.values
        is_text = isinstance(values, Labels) or values.dtype.kind not in "iufmM"
        labels = partial(_labels, values) if is_text else None
        load = partial(series_values, series)
        columns.append(ArrayColumn(series.name, _first_cell(series), load, labels))
    zones = (series.zone for series in sheet.series if series.zone)
    table = ArrayTable(sheet.name, columns)
    table.titles, table.timezone = list(sheet.titles), known_zone(next(zones, None))
    return table

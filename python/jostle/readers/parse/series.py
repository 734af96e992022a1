"""Tables of NumPy arrays, in a form that can pass between processes."""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jostle import _core
from jostle.base.types import Floats
from jostle.readers.parse.described import described_table
from jostle.readers.parse.labelling import labels_of
from jostle.readers.parse.table import Column, Form, Labels, Table, check_rows, parse_texts

LONGEST_CELL = 1000  # characters; no number or time is longer
SAMPLED = 1000  # texts that show whether a column holds any numbers or times


class Series(NamedTuple):
    name: str
    values: NDArray[Any] | Labels  # one-dimensional
    zone: str | None = None  # if there is one, the dates are in UTC

    @property
    def size(self) -> int:
        return len(self.values.codes if isinstance(self.values, Labels) else self.values)


class Sheet(NamedTuple):
    name: str
    series: list[Series]
    titles: Sequence[str] = ()


def text_of(value: Any) -> str:
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    text = str(value)[:LONGEST_CELL]
    return (
        "" if not isinstance(value, str) and text in ("None", "nan", "<NA>", "NaT", "--") else text
    )


def holds_values(texts: Iterable[str]) -> bool:
    """Whether texts must be kept whole to be parsed, or are only labels."""
    return any(map(_core.cell_form, islice(filter(None, texts), SAMPLED)))


def cells_of(series: Series, day_first: bool = True) -> tuple[Floats, Form]:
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
    if kind in "iu":  # Unix nanoseconds need more than a float64
        rounded = values.astype(np.float64)
        rest = values.astype(np.int64) - np.minimum(rounded, 9e18).astype(np.int64)
        return np.column_stack([rounded, rest]), Form.NUMBER
    if kind == "f":
        with np.errstate(invalid="ignore", over="ignore"):  # a signalling NaN is a NaN too
            return values.astype(np.float64)[:, None], Form.NUMBER
    return parse_texts(list(map(text_of, values)), day_first)


def _labels(values: NDArray[Any] | Labels) -> Labels:
    return values if isinstance(values, Labels) else labels_of(map(text_of, values))


def _first(series: Series) -> str:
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


def sheet_table(sheet: Sheet) -> Table:
    columns = []
    for series in sheet.series:
        check_rows(series.size)
        values = series.values
        numbers = not isinstance(values, Labels) and values.dtype.kind in "iufmM"
        labels = None if numbers else partial(_labels, values)
        columns.append(Column(series.name, _first(series), partial(cells_of, series), labels))
    zone = next((series.zone for series in sheet.series if series.zone), None)
    return described_table(sheet.name, columns, sheet.titles, zone)

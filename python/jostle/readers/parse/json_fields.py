"""The sparse columns of JSON values that the core returns, and views of their rows."""

from datetime import UTC, datetime, timedelta, timezone
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jostle import _core
from jostle.base.types import Floats
from jostle.readers.parse.labelling import FREE_TEXT, MOST_LABELS, compact_labels
from jostle.readers.parse.table import Form, Labels

Indexes = NDArray[np.integer[Any]]


def decoded(raw: bytes) -> str:
    return raw.decode(errors="replace")


class JsonColumn(NamedTuple):
    """The values of one JSON key. See cpp/text/json_column.hpp.

    A cell is either one of the `numbers`, or a text that is given by one of the `codes`.
    `number_rows` and `code_rows` say which rows those are in, in the way that `places_in` expects.
    """

    number_rows: Indexes
    numbers: Floats
    rests: Floats  # the rounding errors of the numbers, or empty if all are zero
    forms: Indexes  # the Form of each number, or empty if none is a time
    code_rows: Indexes
    codes: Indexes
    texts: list[bytes]
    heads: dict[int, bytes]  # the first cells as they were written, by row

    @property
    def first_cell(self) -> str:
        return decoded(next(iter(self.heads.values())))


def places_in(rows: Indexes, count: int, wanted: Indexes) -> Indexes:
    """Return the place of each `wanted` row among the `count` sorted `rows`, or -1 if it is absent.

    If `rows` is empty, it stands for all rows from 0 to `count` - 1.
    """
    if not len(rows):
        return np.where(wanted < count, wanted, -1)
    # With another type, NumPy would convert all of `rows` for each look-up.
    places = np.minimum(np.searchsorted(rows, wanted.astype(rows.dtype)), count - 1)
    return np.where(rows[places] == wanted, places, -1)


def take_or(values: NDArray[Any], places: Indexes, missing: float) -> NDArray[Any]:
    """Return the values at `places`, and `missing` where a place is negative."""
    if not len(values):
        return np.full(len(places), missing)
    return np.where(places < 0, missing, values[places])


def _format_cell(value: float, rest: float, form: int, example: str) -> str:
    """Write a number or time as a text that is parsed to the same value.

    The core keeps only the first cells as text. `example` is one, and it gives the UTC offset.
    """
    if form == Form.NUMBER:
        return str(int(value) + round(rest)) if value.is_integer() else repr(value)
    if form == Form.TIME_OF_DAY:
        minutes, seconds = divmod(abs(value + rest), 60)
        sign = "-" if value + rest < 0 else ""
        return f"{sign}{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:012.9f}"
    moment = datetime.fromtimestamp(0, UTC) + timedelta(seconds=value) + timedelta(seconds=rest)
    if form & Form.ZONED_DATE:
        zone = timezone(timedelta(seconds=_core.utc_offset_of(example) or 0))
        return moment.astimezone(zone).isoformat()
    return moment.replace(tzinfo=None).isoformat()


class Field(NamedTuple):
    """A view of `size` rows of a stored column."""

    stored: JsonColumn
    size: int
    rows: Indexes | None = None  # the rows of `stored`, with -1 for an empty cell, or None for all
    named_by_place: bool = False  # Its name comes from its place in an array, and not from a key.

    def take(self, rows: Indexes) -> "Field":
        """Return a view of some rows of this view. The row -1 gives an empty cell."""
        stored_rows = rows if self.rows is None else take_or(self.rows, rows, -1)
        return self._replace(size=len(rows), rows=stored_rows)

    def _places(self, rows: Indexes, count: int) -> Indexes:
        """Return the place of each row of this view among `rows`, as `places_in` does."""
        return places_in(rows, count, np.arange(self.size) if self.rows is None else self.rows)

    def _codes(self) -> Indexes:
        """Return the code of each row's text, or -1 for a row without a text."""
        codes = self.stored.codes.astype(np.int32)
        return take_or(codes, self._places(self.stored.code_rows, len(codes)), -1)

    def filled(self) -> NDArray[np.bool_]:
        """Return, for each row, whether it has a value."""
        has_number = self._places(self.stored.number_rows, len(self.stored.numbers)) >= 0
        return has_number | (self._places(self.stored.code_rows, len(self.stored.codes)) >= 0)

    def is_constant(self) -> bool:
        """Return whether all rows have the same value."""
        cells = np.nan_to_num(self.load()[0], nan=np.inf)
        codes = self._codes()
        return bool((cells == cells[0]).all() and (codes == codes[0]).all())

    def load(self) -> tuple[Floats, Form]:
        """Return the values as numbers or times. See `ArrayColumn` for the shape."""
        number_rows, numbers, rests, forms, *_ = self.stored
        parts = [numbers, rests] if len(rests) else [numbers]
        if self.rows is not None or len(numbers) < self.size:
            places = self._places(number_rows, len(numbers))
            parts = [take_or(part, places, np.nan) for part in parts]
            forms = forms[places[places >= 0]] if len(forms) else forms
        cells = np.column_stack(parts)
        if len(forms):
            return cells, Form(int(np.bitwise_or.reduce(forms)))
        return cells, Form(0) if np.isnan(parts[0]).all() else Form.NUMBER

    def labels(self) -> Labels:
        """Return the values as texts. A column may mix texts with numbers."""
        texts = [*map(decoded, self.stored.texts), FREE_TEXT, ""]
        codes = self._codes()
        codes[codes < 0] = len(texts) - 1
        cells = self.load()[0]
        with_number = np.flatnonzero(~np.isnan(cells[:, 0]))
        # As one complex number, a value and its rounding error are compared together.
        numbers = cells[with_number].view(complex) if cells.shape[1] == 2 else cells[with_number]
        _, firsts, inverse = np.unique(numbers, return_index=True, return_inverse=True)
        inverse = inverse.ravel()
        codes[with_number] = np.where(inverse < MOST_LABELS, len(texts) + inverse, len(texts) - 2)
        texts += [self.text(row) for row in with_number[firsts[:MOST_LABELS]].tolist()]
        return compact_labels(codes, texts)

    def text(self, row: int) -> str:
        """Return one cell as text."""
        stored = self.stored
        row = row if self.rows is None else int(self.rows[row])
        if stored.heads.get(row, b"null") != b"null":
            return decoded(stored.heads[row])
        place = places_in(stored.number_rows, len(stored.numbers), np.array([row]))[0]
        if place >= 0:
            rest = float(stored.rests[place]) if len(stored.rests) else 0
            form = int(stored.forms[place]) if len(stored.forms) else Form.NUMBER
            return _format_cell(float(stored.numbers[place]), rest, form, stored.first_cell)
        place = places_in(stored.code_rows, len(stored.codes), np.array([row]))[0]
        if place >= 0:
            code = stored.codes[place]
            return decoded(stored.texts[code]) if code < len(stored.texts) else FREE_TEXT
        return ""

    def first_cell(self) -> str:
        """Return a cell that shows how the values are written."""
        if self.rows is None:
            return self.stored.first_cell
        return self.text(0) or self.text(int(self.filled().argmax()))

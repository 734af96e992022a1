"""The core's sparse columns of JSON values, and views of chosen rows of them."""

from datetime import UTC, datetime, timedelta, timezone
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jostle import _core
from jostle.base.types import Floats
from jostle.readers.parse.labelling import FREE_TEXT, MOST_LABELS, coded_labels
from jostle.readers.parse.table import Column, Form, Labels

Indexes = NDArray[np.integer[Any]]


def decoded(raw: bytes) -> str:
    return raw.decode(errors="replace")


class Source(NamedTuple):
    """See cpp/text/json_column.hpp."""

    number_rows: Indexes
    numbers: Floats
    rests: Floats
    forms: Indexes
    code_rows: Indexes
    codes: Indexes
    texts: list[bytes]
    heads: dict[int, bytes]


def places_in(held: Indexes, count: int, wanted: Indexes) -> Indexes:
    """The places of `wanted` in the `count` sorted rows `held`, or -1. No `held` means all."""
    if not len(held):
        return np.where(wanted < count, wanted, -1)
    # With another type, NumPy would convert all of `held` for each look-up.
    places = np.minimum(np.searchsorted(held, wanted.astype(held.dtype)), count - 1)
    return np.where(held[places] == wanted, places, -1)


def picked(values: NDArray[Any], places: Indexes, missing: float) -> NDArray[Any]:
    if not len(values):
        return np.full(len(places), missing)
    return np.where(places < 0, missing, values[places])


def _written(value: float, rest: float, form: int, like: str) -> str:
    """A cell that parses to the same as the one that is no longer known."""
    if form == Form.NUMBER:
        return str(int(value) + round(rest)) if value.is_integer() else repr(value)
    if form == Form.TIME_OF_DAY:
        minutes, seconds = divmod(abs(value + rest), 60)
        return (
            f"{'-' * (value + rest < 0)}{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:012.9f}"
        )
    moment = datetime.fromtimestamp(0, UTC) + timedelta(seconds=value) + timedelta(seconds=rest)
    if form & Form.ZONED_DATE:
        zone = timezone(timedelta(seconds=_core.utc_offset_of(like) or 0))
        return moment.astimezone(zone).isoformat()
    return moment.replace(tzinfo=None).isoformat()


class Field(NamedTuple):
    source: Source
    size: int
    rows: Indexes | None = None  # of the source, and -1 for a row without a cell; None for all
    placed: bool = False  # its name comes from its place in an array, not from a key

    def take(self, rows: Indexes) -> "Field":
        own = rows if self.rows is None else picked(self.rows, rows, -1)
        return self._replace(size=len(rows), rows=own)

    def _places(self, held: Indexes, count: int) -> Indexes:
        return places_in(held, count, np.arange(self.size) if self.rows is None else self.rows)

    def _codes(self) -> Indexes:
        codes = self.source.codes.astype(np.int32)
        return picked(codes, self._places(self.source.code_rows, len(codes)), -1)

    def filled(self) -> NDArray[np.bool_]:
        source = self.source
        return (self._places(source.number_rows, len(source.numbers)) >= 0) | (
            self._places(source.code_rows, len(source.codes)) >= 0
        )

    def is_constant(self) -> bool:
        cells, codes = np.nan_to_num(self.load()[0], nan=np.inf), self._codes()
        return bool((cells == cells[0]).all() and (codes == codes[0]).all())

    def load(self, day_first: bool = True) -> tuple[Floats, Form]:
        held, numbers, rests, forms, *_ = self.source
        parts = [numbers, rests] if len(rests) else [numbers]
        if self.rows is not None or len(numbers) < self.size:
            places = self._places(held, len(numbers))
            parts = [picked(part, places, np.nan) for part in parts]
            forms = forms[places[places >= 0]] if len(forms) else forms
        cells = np.column_stack(parts)
        if len(forms):
            return cells, Form(int(np.bitwise_or.reduce(forms)))
        return cells, Form(0) if np.isnan(parts[0]).all() else Form.NUMBER

    def labels(self) -> Labels:
        """A column may mix texts with numbers."""
        texts = [*map(decoded, self.source.texts), FREE_TEXT, ""]
        codes = self._codes()
        codes[codes < 0] = len(texts) - 1
        cells = self.load()[0]
        numbered = np.flatnonzero(~np.isnan(cells[:, 0]))
        _, firsts, inverse = np.unique(
            cells[numbered].view(complex) if cells.shape[1] == 2 else cells[numbered],
            return_index=True,
            return_inverse=True,
        )
        inverse = inverse.ravel()
        codes[numbered] = np.where(inverse < MOST_LABELS, len(texts) + inverse, len(texts) - 2)
        texts += [self.text(row) for row in numbered[firsts[:MOST_LABELS]].tolist()]
        return coded_labels(codes, texts)

    def text(self, row: int) -> str:
        source = self.source
        own = row if self.rows is None else int(self.rows[row])
        if own in source.heads and source.heads[own] != b"null":
            return decoded(source.heads[own])
        wanted = np.array([own])
        if (place := places_in(source.number_rows, len(source.numbers), wanted)[0]) >= 0:
            return _written(
                float(source.numbers[place]),
                float(source.rests[place]) if len(source.rests) else 0,
                int(source.forms[place]) if len(source.forms) else Form.NUMBER,
                decoded(next(iter(source.heads.values()))),
            )
        if (place := places_in(source.code_rows, len(source.codes), wanted)[0]) >= 0:
            code = source.codes[place]
            return decoded(source.texts[code]) if code < len(source.texts) else FREE_TEXT
        return ""

    def column(self, name: str) -> Column:
        if self.rows is None:
            first = decoded(next(iter(self.source.heads.values())))
        else:
            first = self.text(0) or self.text(int(self.filled().argmax()))
        return Column(name, first, self.load, self.labels if len(self.source.codes) else None)

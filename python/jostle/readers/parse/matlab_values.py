"""MATLAB's arrays, structs, cells, dates, strings and tables as named NumPy arrays."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jostle.readers.parse.limits import check_columns, check_depth, check_unpacked
from jostle.readers.parse.series import Series
from jostle.readers.parse.table import check_rows
from jostle.readers.parse.variables import Scope, Variable, columns_of

MOST_RECORDINGS = 256  # in one cell array or struct array
_NOT_A_TIME = np.iinfo(np.int64).min


def _text(value: Any) -> str:
    return "".join(map(str, np.ravel(value))) if value is not None else ""


def _fields(struct: NDArray[Any]) -> dict[str, Any]:
    return {name: struct[name].flat[0] for name in struct.dtype.names or ()}


def _nanoseconds(milliseconds: NDArray[Any]) -> NDArray[np.int64]:
    """The imaginary part holds what the real one has lost to rounding."""
    known = np.abs(milliseconds) < 9e12
    milliseconds = np.where(known, milliseconds, 0)
    fraction, whole = np.modf(milliseconds.real.astype(float))
    rest = np.rint((fraction + milliseconds.imag) * 1e6).astype(np.int64)
    return np.where(known, whole.astype(np.int64) * 10**6 + rest, _NOT_A_TIME)


def _strings(words: NDArray[Any]) -> NDArray[Any]:
    """A version, the dimensions, each string's length, and then all of them in UTF-16."""
    words = words.ravel().astype("<u8")
    start = 2 + int(words[1])
    shape = words[2:start].astype(int)
    lengths = words[start : start + shape.prod()].astype(np.int64).clip(0)  # -1 if missing
    text, ends = words[start + len(lengths) :].tobytes(), 2 * np.cumsum(lengths)
    strings = (
        text[end - 2 * length : end].decode("utf-16-le", "replace")
        for end, length in zip(ends.tolist(), lengths.tolist(), strict=True)
    )
    return np.fromiter(strings, object).reshape(shape, order="F")


def _spelled(properties: Mapping[str, Any], plain: Any, key: str) -> list[str]:
    """Names that are no identifiers, or are long, are kept beside simplified ones."""
    for ending in ("2048", "Original", "Orig"):
        if np.any(properties.get(f"use{key[0].upper()}{key[1:]}{ending}", False)):
            return list(map(_text, properties[key + ending].ravel()))
    return list(map(_text, plain.ravel()))


class Converter:
    """Counts what it meets, since a small file can refer to one object many times."""

    def __init__(self, size: int) -> None:
        self._size, self._bytes, self._variables = size, 0, 0

    def scope(self, values: Mapping[str, Any], depth: int = 0) -> Scope:
        self._variables += len(values)
        check_columns(self._variables)
        converted = {name: self._value(value, depth + 1) for name, value in values.items()}
        return {name: value for name, value in converted.items() if value is not None}

    def _count(self, size: int) -> None:
        self._bytes += size
        check_unpacked(self._bytes, self._size)

    def _value(self, value: Any, depth: int) -> Variable | Scope | list[Series] | None:
        check_depth(depth)
        if isinstance(properties := getattr(value, "properties", None), dict):
            return self._object(value.classname, properties, depth)
        if not isinstance(value, np.ndarray) or not value.size:
            return None
        self._count(value.nbytes)
        if value.dtype.names:
            return self._struct(value, depth)
        if value.dtype.kind == "O":
            return self._cells(value, depth)
        return Variable(np.char.rstrip(value) if value.dtype.kind == "U" else np.asarray(value))

    def _struct(self, struct: NDArray[Any], depth: int) -> Variable | Scope:
        """The elements of a struct array are samples if they are small, and else recordings."""
        if struct.size == 1:
            return self.scope(_fields(struct), depth)
        first, items = _fields(struct), struct.ravel()
        if all(np.size(value) <= 4 for value in first.values()):
            return self.scope({name: items[name] for name in first}, depth)
        return self._numbered([items[n : n + 1] for n in range(len(items))], depth)

    def _numbered(self, items: Sequence[Any], depth: int) -> Variable | Scope:
        if len(items) > MOST_RECORDINGS:
            return Variable(np.array([f"{len(items)} arrays, which were not read"]))
        return self.scope({str(place + 1): item for place, item in enumerate(items)}, depth)

    def _cells(self, cells: NDArray[Any], depth: int) -> Variable | Scope | list[Series] | None:
        """A cell array, or one field of every element of a struct array."""
        items = cells.ravel()
        if len(items) == 1:
            return self._value(items[0], depth + 1)
        if all(isinstance(item, np.ndarray) and item.dtype.kind in "biufU" for item in items):
            sizes = {item.size for item in items}
            if sizes <= {0, 1}:
                numbers = all(item.dtype.kind != "U" for item in items)
                single = [item.item() if item.size else None for item in items]
                exact = numbers and sizes == {1}
                return Variable(np.array(single, None if exact else object).reshape(cells.shape))
            if sizes in ({3}, {4}):
                return Variable(np.array([item.ravel() for item in items]))
        if all(
            isinstance(item, np.ndarray) and item.dtype.names and item.size == 1 for item in items
        ):
            names = items[0].dtype.names
            if all(item.dtype.names == names for item in items):
                return self._value(np.concatenate([item.ravel() for item in items]), depth + 1)
        return self._numbered(list(items), depth)

    def _object(
        self, kind: str, properties: dict[str, Any], depth: int
    ) -> Variable | Scope | list[Series] | None:
        if kind == "datetime" and "data" in properties:
            zone = _text(properties.get("tz")) or None
            return Variable(_nanoseconds(properties["data"]).view("M8[ns]"), zone)
        if kind == "duration" and "millis" in properties:
            return Variable(_nanoseconds(properties["millis"]).view("m8[ns]"))
        if kind == "string":
            return Variable(_strings(properties["any"]))
        if kind == "categorical":
            texts = np.array(["", *map(_text, properties["categoryNames"].ravel())], object)
            return Variable(texts[properties["codes"].astype(int)])
        if kind == "table":
            about = _fields(properties["props"])
            names = _spelled(about, properties["varnames"], "VariableNames")
            rows = int(properties["nrows"].item())
            return self._table(names, about["VariableUnits"], properties["data"], rows, depth)
        if kind == "timetable":
            return self._timetable(
                _fields(properties["any"]) if "any" in properties else properties, depth
            )
        return None

    def _table(
        self, names: list[str], units: Any, data: Any, rows: int, depth: int
    ) -> list[Series]:
        series = []
        units = list(map(_text, units.ravel())) or [""] * len(names)
        for name, unit, value in zip(names, units, data.ravel(), strict=True):
            own = self._value(value, depth + 1)
            if isinstance(own, Variable) and rows and len(own.values) == rows:
                for column in columns_of(name, own._replace(values=own.values.reshape(rows, -1))):
                    series.append(
                        column._replace(name=f"{column.name} ({unit})") if unit else column
                    )
        return series

    def _timetable(self, about: dict[str, Any], depth: int) -> list[Series]:
        check_rows(rows := int(about["numRows"].item()))
        self._count(8 * rows)
        times = self._value(about["rowTimes"], depth + 1)
        if isinstance(times, dict):  # a start, and a rate or a step
            origin, rate = times.get("origin"), times.get("sampleRate")
            times = None
            if (
                isinstance(origin, Variable)
                and isinstance(rate, Variable)
                and rate.values.item() > 0
            ):
                steps = np.rint(np.arange(rows) * (1e9 / rate.values.item())).astype("m8[ns]")
                times = origin._replace(values=origin.values.ravel() + steps)
        names = _spelled(about, about["varNames"], "varNames")
        series = self._table(names, about["varUnits"], about["data"], rows, depth)
        if isinstance(times, Variable) and times.values.size == rows:
            name = _spelled(about, about["dimNames"], "dimNames")[0]
            series.insert(0, Series(name, times.values.ravel(), times.zone))
        return series

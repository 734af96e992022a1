"""Convert MATLAB's arrays, structs, cells, dates, strings and tables to named NumPy arrays."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jostle.readers.parse.limits import check_columns, check_depth, check_rows, check_unpacked
from jostle.readers.parse.series import Series
from jostle.readers.parse.variables import Scope, Variable, matrix_columns

MOST_RECORDINGS = 256  # in one cell array or struct array
_NOT_A_TIME = np.iinfo(np.int64).min

Converted = Variable | Scope | list[Series] | None  # None if the value cannot be used


def _text(value: Any) -> str:
    return "".join(map(str, np.ravel(value))) if value is not None else ""


def _fields(struct: NDArray[Any]) -> dict[str, Any]:
    """Return the fields of the first element of a struct array."""
    return {name: struct[name].flat[0] for name in struct.dtype.names or ()}


def _nanoseconds(milliseconds: NDArray[Any]) -> NDArray[np.int64]:
    """Convert MATLAB's times. Their imaginary part holds the rounding error of the real part."""
    known = np.abs(milliseconds) < 9e12
    milliseconds = np.where(known, milliseconds, 0)
    fraction, whole = np.modf(milliseconds.real.astype(float))
    rest = np.rint((fraction + milliseconds.imag) * 1e6).astype(np.int64)
    return np.where(known, whole.astype(np.int64) * 10**6 + rest, _NOT_A_TIME)


def _strings(words: NDArray[Any]) -> NDArray[Any]:
    """Decode a MATLAB string array from its 64-bit words.

    They hold a version, the dimensions, the length of each string, and then all strings in UTF-16.
    """
    words = words.ravel().astype("<u8")
    start = 2 + int(words[1])
    shape = words[2:start].astype(int)
    lengths = words[start : start + shape.prod()].astype(np.int64).clip(0)  # -1 if missing
    text = words[start + len(lengths) :].tobytes()
    ends = 2 * np.cumsum(lengths)
    strings = (
        text[end - 2 * length : end].decode("utf-16-le", "replace")
        for end, length in zip(ends.tolist(), lengths.tolist(), strict=True)
    )
    return np.fromiter(strings, object).reshape(shape, order="F")


def _full_names(properties: Mapping[str, Any], simplified: Any, key: str) -> list[str]:
    """Return the names that a table stores under `key`, as the user wrote them.

    MATLAB simplifies a name that is long or is not an identifier, and keeps the original apart.
    """
    for ending in ("2048", "Original", "Orig"):
        if np.any(properties.get(f"use{key[0].upper()}{key[1:]}{ending}", False)):
            return list(map(_text, properties[key + ending].ravel()))
    return list(map(_text, simplified.ravel()))


def _regular_times(row_times: Scope, rows: int) -> Variable | None:
    """Return the times of a timetable that stores only a start and a sample rate."""
    origin, rate = row_times.get("origin"), row_times.get("sampleRate")
    if isinstance(origin, Variable) and isinstance(rate, Variable) and rate.values.item() > 0:
        elapsed = np.rint(np.arange(rows) * (1e9 / rate.values.item())).astype("m8[ns]")
        return origin._replace(values=origin.values.ravel() + elapsed)
    return None


class MatlabConverter:
    """A converter for the variables of one file.

    It counts the bytes and variables that it meets, because a small file can refer to one object
    many times.
    """

    def __init__(self, file_size: int) -> None:
        self._file_size = file_size
        self._bytes = self._variables = 0

    def scope(self, values: Mapping[str, Any], depth: int = 0) -> Scope:
        """Convert named values, and leave out those that cannot be used."""
        self._variables += len(values)
        check_columns(self._variables)
        converted = {name: self._value(value, depth + 1) for name, value in values.items()}
        return {name: value for name, value in converted.items() if value is not None}

    def _count_bytes(self, size: int) -> None:
        self._bytes += size
        check_unpacked(self._bytes, self._file_size)

    def _value(self, value: Any, depth: int) -> Converted:
        check_depth(depth)
        properties = getattr(value, "properties", None)
        if isinstance(properties, dict):
            return self._object(value.classname, properties, depth)
        if not isinstance(value, np.ndarray) or not value.size:
            return None
        self._count_bytes(value.nbytes)
        if value.dtype.names:
            return self._struct(value, depth)
        if value.dtype.kind == "O":
            return self._cells(value, depth)
        return Variable(np.char.rstrip(value) if value.dtype.kind == "U" else np.asarray(value))

    def _struct(self, struct: NDArray[Any], depth: int) -> Variable | Scope:
        """Convert a struct array. Small elements are samples, and larger ones are recordings."""
        if struct.size == 1:
            return self.scope(_fields(struct), depth)
        first = _fields(struct)
        items = struct.ravel()
        if all(np.size(value) <= 4 for value in first.values()):
            return self.scope({name: items[name] for name in first}, depth)
        return self._numbered([items[n : n + 1] for n in range(len(items))], depth)

    def _numbered(self, items: Sequence[Any], depth: int) -> Variable | Scope:
        """Convert each item separately, and name it by its number."""
        if len(items) > MOST_RECORDINGS:
            return Variable(np.array([f"{len(items)} arrays, which were not read"]))
        return self.scope({str(place + 1): item for place, item in enumerate(items)}, depth)

    def _cells(self, cells: NDArray[Any], depth: int) -> Converted:
        """Convert a cell array, or one field of every element of a struct array."""
        items = cells.ravel()
        if len(items) == 1:
            return self._value(items[0], depth + 1)
        all_arrays = all(isinstance(item, np.ndarray) for item in items)
        if all_arrays and all(item.dtype.kind in "biufU" for item in items):
            sizes = {item.size for item in items}
            if sizes <= {0, 1}:
                only_numbers = sizes == {1} and all(item.dtype.kind != "U" for item in items)
                scalars = [item.item() if item.size else None for item in items]
                values = np.array(scalars, None if only_numbers else object)
                return Variable(values.reshape(cells.shape))
            if sizes in ({3}, {4}):
                return Variable(np.array([item.ravel() for item in items]))
        names = items[0].dtype.names if all_arrays else None
        if names and all(item.dtype.names == names and item.size == 1 for item in items):
            return self._value(np.concatenate([item.ravel() for item in items]), depth + 1)
        return self._numbered(list(items), depth)

    def _object(self, kind: str, properties: dict[str, Any], depth: int) -> Converted:
        """Convert an object of the MATLAB class `kind`."""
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
            details = _fields(properties["props"])
            names = _full_names(details, properties["varnames"], "VariableNames")
            rows = int(properties["nrows"].item())
            return self._table(names, details["VariableUnits"], properties["data"], rows, depth)
        if kind == "timetable":
            details = _fields(properties["any"]) if "any" in properties else properties
            return self._timetable(details, depth)
        return None

    def _table(
        self, names: list[str], units: Any, data: Any, rows: int, depth: int
    ) -> list[Series]:
        """Return the columns of a MATLAB table, with their units added to their names."""
        series = []
        units = list(map(_text, units.ravel())) or [""] * len(names)
        for name, unit, value in zip(names, units, data.ravel(), strict=True):
            variable = self._value(value, depth + 1)
            if isinstance(variable, Variable) and rows and len(variable.values) == rows:
                matrix = variable._replace(values=variable.values.reshape(rows, -1))
                suffix = f" ({unit})" if unit else ""
                for column in matrix_columns(name, matrix):
                    series.append(column._replace(name=column.name + suffix))
        return series

    def _timetable(self, details: dict[str, Any], depth: int) -> list[Series]:
        """Return the columns of a MATLAB timetable, with its row times as the first."""
        rows = int(details["numRows"].item())
        check_rows(rows)
        self._count_bytes(8 * rows)
        times = self._value(details["rowTimes"], depth + 1)
        if isinstance(times, dict):
            times = _regular_times(times, rows)
        names = _full_names(details, details["varNames"], "varNames")
        series = self._table(names, details["varUnits"], details["data"], rows, depth)
        if isinstance(times, Variable) and times.values.size == rows:
            name = _full_names(details, details["dimNames"], "dimNames")[0]
            series.insert(0, Series(name, times.values.ravel(), times.zone))
        return series

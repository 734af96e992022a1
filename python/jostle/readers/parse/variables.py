"""Sorts named arrays, as MATLAB and NumPy save them, into tables by their lengths."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from jostle.readers.parse.keys import axis_names, has_axes, is_wrapper, table_names
from jostle.readers.parse.labelling import labels_of
from jostle.readers.parse.limits import check_columns
from jostle.readers.parse.series import Series, Sheet, holds_values, text_of

WIDEST = 256  # columns of a matrix; a wider one is a picture or a set of windows
LONGEST_TITLE = 4  # rows of an array that describes a table, as a bias or a rotation does

_HEADER = re.compile(r"col|field|head|name|label|channel", re.IGNORECASE)


class Variable(NamedTuple):
    values: NDArray[Any]
    zone: str | None = None


# A struct's fields, or a table that the file has made already.
Scope: TypeAlias = dict[str, "Variable | Scope | list[Series]"]


class _Found(NamedTuple):
    path: tuple[str, ...]
    series: list[Series]
    titles: list[str]
    ready: bool = False


def _compact(values: NDArray[Any]) -> Any:
    if values.dtype.kind in "iufmM":
        return np.ascontiguousarray(values)
    if holds_values(map(text_of, values)):
        return values
    return labels_of(map(text_of, values))


def columns_of(name: str, variable: Variable, names: list[str] | None = None) -> list[Series]:
    """Of a matrix with a row for each sample."""
    values, zone = variable
    check_columns(width := values.shape[1])
    names = names or ([name] if width == 1 else axis_names(name, width, " "))
    return [Series(own.strip(), _compact(values[:, n]), zone) for n, own in enumerate(names)]


def _upright(values: NDArray[Any]) -> NDArray[Any] | None:
    """There are more samples than channels, whichever way round they were saved."""
    values = np.squeeze(values)
    if values.ndim > 2 or not values.size or values.dtype.kind in "cV":
        return None
    values = np.atleast_2d(values)
    values = values.T if values.shape[1] > values.shape[0] else values
    return values if values.shape[1] <= WIDEST else None


def _tables(
    scope: Scope, path: tuple[str, ...], titles: list[str], outer: dict[int, list[Series]]
) -> Iterator[_Found]:
    """`outer` has the columns further out that lack axes, such as a time that structs share."""
    arrays = {
        name: own._replace(values=values)
        for name, own in scope.items()
        if isinstance(own, Variable) and (values := _upright(own.values)) is not None
    }
    widths = {own.values.shape[1] for own in arrays.values()} - {1}
    titles, headers, by_length = list(titles), {}, dict[int, dict[str, Variable]]()
    for name, own in arrays.items():
        rows, width = own.values.shape
        if (
            width == 1
            and rows in widths
            and own.values.dtype.kind in "OSU"
            and _HEADER.search(name)
        ):
            headers[rows] = [text_of(text) for text in own.values.ravel()]
        elif rows <= LONGEST_TITLE:
            zone = "Z" if own.zone else ""
            titles.append(f"{name}: {', '.join(text_of(v) + zone for v in own.values.ravel())}")
        else:
            by_length.setdefault(rows, {})[name] = own

    loose, own_tables = {}, []
    for rows, group in by_length.items():
        series = [
            column
            for name, own in group.items()
            for column in columns_of(name, own, headers.get(own.values.shape[1]))
        ]
        own_path = (*path, *group) if len(group) == 1 else path
        if has_axes([column.name for column in series]) or len(series) > 2 * len(group):
            if len(group) == 1 and rows not in outer and len(series) not in (3, *headers):
                series = [column._replace(name="") for column in series]
            names = {column.name for column in series}
            shared = [column for column in outer.get(rows, ()) if column.name not in names]
            own_tables.append(_Found(own_path, shared + series, titles))
        else:
            loose[rows] = _Found(own_path, series, titles)
    outer = outer | {rows: found.series for rows, found in loose.items()}
    for name, inner in scope.items():
        if isinstance(inner, dict):
            own_tables += _tables(inner, (*path, name), titles, outer)
        elif isinstance(inner, list):
            own_tables.append(_Found((*path, name), inner, titles, True))
    taken = {id(column) for found in own_tables for column in found.series}
    yield from own_tables
    yield from (found for found in loose.values() if id(found.series[0]) not in taken)


def _only_scalars(scope: Scope) -> bool:
    return all(
        _only_scalars(own)
        if isinstance(own, dict)
        else isinstance(own, Variable) and own.values.size <= LONGEST_TITLE
        for own in scope.values()
    )


def _flattened(scope: Scope) -> Scope:
    """A struct of settings, such as `info.fs`, describes the tables beside it."""
    flat: Scope = {}
    for name, own in scope.items():
        if not isinstance(own, dict):
            flat[name] = own
        elif _only_scalars(own):
            flat |= {f"{name}.{key}": inner for key, inner in _flattened(own).items()}
        else:
            flat[name] = _flattened(own)
    return flat


def variable_sheets(name: str, scope: Scope) -> list[Sheet]:
    found = list(_tables(_flattened(scope), (), [], {}))
    check_columns(sum(len(own.series) for own in found))
    last_keys = [own.path[-1:] for own in found]
    sheets = []
    for own, chosen in zip(found, table_names(name, [own.path for own in found]), strict=True):
        if own.ready and not is_wrapper(own.path[-1]) and last_keys.count(own.path[-1:]) == 1:
            chosen = own.path[-1]
        sheets.append(Sheet(chosen, own.series, own.titles))
    return sheets

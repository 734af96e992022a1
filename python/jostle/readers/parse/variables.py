"""Sort named arrays, as MATLAB and NumPy save them, into tables by their lengths."""

import re
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from jostle.readers.parse.keys import axis_names, has_axes, is_wrapper, table_names
from jostle.readers.parse.labelling import encode_texts
from jostle.readers.parse.limits import check_columns
from jostle.readers.parse.series import Series, Sheet, holds_values, text_of
from jostle.readers.parse.table import Labels

WIDEST_MATRIX = 256  # columns. A wider matrix is a picture or a set of windows.
LONGEST_TITLE = 4  # rows. Such a short array, like a bias or a rotation, describes a table.

_HEADER = re.compile(r"col|field|head|name|label|channel", re.IGNORECASE)


class Variable(NamedTuple):
    """An array from a file. If it has a time zone, its dates are in UTC."""

    values: NDArray[Any]
    zone: str | None = None


# A scope holds the variables of a file or a struct. A list of columns is a table in the file.
Scope: TypeAlias = dict[str, "Variable | Scope | list[Series]"]


class _NestedTable(NamedTuple):
    """A table, with the names of the structs and variables that lead to it."""

    path: tuple[str, ...]
    series: list[Series]
    titles: list[str]
    saved_as_table: bool = False


def _compact(values: NDArray[Any]) -> NDArray[Any] | Labels:
    """Return a column in a form that takes little memory."""
    if values.dtype.kind in "iufmM":
        return np.ascontiguousarray(values)
    return values if holds_values(map(text_of, values)) else encode_texts(map(text_of, values))


def matrix_columns(name: str, variable: Variable, names: list[str] | None = None) -> list[Series]:
    """Return the columns of a matrix that has a row for each sample."""
    values, zone = variable
    width = values.shape[1]
    check_columns(width)
    if not names:
        names = [name] if width == 1 else axis_names(name, width, " ")
    return [Series(text.strip(), _compact(values[:, n]), zone) for n, text in enumerate(names)]


def _matrices(scope: Scope) -> dict[str, Variable]:
    """Return the variables that can be part of a table, each with a row for each sample.

    There are more samples than channels, so a matrix is transposed if it is wider than it is long.
    """
    matrices = {}
    for name, variable in scope.items():
        if not isinstance(variable, Variable):
            continue
        values = np.atleast_2d(np.squeeze(variable.values))
        is_matrix = values.ndim == 2 and values.size and min(values.shape) <= WIDEST_MATRIX
        if is_matrix and values.dtype.kind not in "cV":
            is_wide = values.shape[1] > values.shape[0]
            matrices[name] = variable._replace(values=values.T if is_wide else values)
    return matrices


def _sort_matrices(
    matrices: dict[str, Variable],
) -> tuple[dict[int, list[str]], list[str], dict[int, dict[str, Variable]]]:
    """Return the headers by their width, the title rows, and the other matrices by their length."""
    widths = {matrix.values.shape[1] for matrix in matrices.values()} - {1}
    headers = {}
    titles = []
    by_length: dict[int, dict[str, Variable]] = {}
    for name, matrix in matrices.items():
        rows, width = matrix.values.shape
        is_text = matrix.values.dtype.kind in "OSU"
        if is_text and width == 1 and rows in widths and _HEADER.search(name):
            headers[rows] = [text_of(text) for text in matrix.values.ravel()]
        elif rows <= LONGEST_TITLE:
            zone = "Z" if matrix.zone else ""
            titles.append(f"{name}: {', '.join(text_of(v) + zone for v in matrix.values.ravel())}")
        else:
            by_length.setdefault(rows, {})[name] = matrix
    return headers, titles, by_length


def _find_tables(
    scope: Scope, path: tuple[str, ...], titles: list[str], outer: dict[int, list[Series]]
) -> list[_NestedTable]:
    """Return the tables in a scope, and in the scopes inside it.

    `titles` and `outer` come from the scopes around this one. `outer` holds their columns that lack
    axes, by length. An example is a column of times that several structs share.
    """
    headers, new_titles, by_length = _sort_matrices(_matrices(scope))
    titles = titles + new_titles
    tables = []
    without_axes = {}
    for rows, group in by_length.items():
        series = []
        for name, matrix in group.items():
            series += matrix_columns(name, matrix, headers.get(matrix.values.shape[1]))
        table_path = (*path, *group) if len(group) == 1 else path
        if has_axes([column.name for column in series]) or len(series) > 2 * len(group):
            if len(group) == 1 and rows not in outer and len(series) not in (3, *headers):
                series = [column._replace(name="") for column in series]
            names = {column.name for column in series}
            shared = [column for column in outer.get(rows, ()) if column.name not in names]
            tables.append(_NestedTable(table_path, shared + series, titles))
        else:
            without_axes[rows] = _NestedTable(table_path, series, titles)
    outer = outer | {rows: table.series for rows, table in without_axes.items()}
    for name, inner in scope.items():
        if isinstance(inner, dict):
            tables += _find_tables(inner, (*path, name), titles, outer)
        elif isinstance(inner, list):
            tables.append(_NestedTable((*path, name), inner, titles, saved_as_table=True))
    used = {id(column) for table in tables for column in table.series}
    return tables + [table for table in without_axes.values() if id(table.series[0]) not in used]


def _is_small(value: Variable | Scope | list[Series]) -> bool:
    """Return whether a variable, or every variable in a struct, has only a few values."""
    if isinstance(value, dict):
        return all(map(_is_small, value.values()))
    return isinstance(value, Variable) and value.values.size <= LONGEST_TITLE


def _flatten_small_structs(scope: Scope) -> Scope:
    """Move a field such as `info.fs` out of its struct, so that it describes the tables nearby."""
    flat: Scope = {}
    for name, value in scope.items():
        if not isinstance(value, dict):
            flat[name] = value
        elif _is_small(value):
            flat |= {f"{name}.{key}": inner for key, inner in _flatten_small_structs(value).items()}
        else:
            flat[name] = _flatten_small_structs(value)
    return flat


def variable_sheets(file_name: str, scope: Scope) -> list[Sheet]:
    """Sort the variables of a file into named sheets."""
    tables = _find_tables(_flatten_small_structs(scope), (), [], {})
    check_columns(sum(len(table.series) for table in tables))
    names = table_names(file_name, [table.path for table in tables])
    last_keys = [table.path[-1] if table.path else None for table in tables]
    sheets = []
    for table, name, key in zip(tables, names, last_keys, strict=True):
        if table.saved_as_table and key and not is_wrapper(key) and last_keys.count(key) == 1:
            name = key
        sheets.append(Sheet(name, table.series, table.titles))
    return sheets

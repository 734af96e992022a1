"""Exports every table of the results as CSV."""

from __future__ import annotations

import csv
import json
import os
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jostle.arguments.public import public
from jostle.errors import warn
from jostle.methods import method_attributes
from jostle.readers.discover.own_outputs import EXPORTED_TABLE, first_bytes
from jostle.storage.output import check_replaceable, marked_with, replacing
from jostle.storage.results.reader import Results, as_results
from jostle.storage.suffixes import suffix_warnings

ENCODING = "utf-8-sig"  # Without a byte order mark, Excel assumes a legacy code page.
SHEET_ROWS = 1_048_576  # A spreadsheet holds no more rows than this.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


class OtherFile(NamedTuple):
    """A file that a method exports beside its tables.

    The bytes `mark` stand near the file's start, and show that jostle wrote it and may replace it.
    """

    name: str
    mark: bytes
    lines: Iterable[str]


def plain_text(text: str) -> str:
    """Put an apostrophe before a text that a spreadsheet would run as a formula."""
    return f"'{text}" if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


def _cells(column: NDArray[Any]) -> list[Any]:
    """Return a column's cells, with texts escaped and NaN left empty."""
    if column.dtype.kind == "O":
        escaped = {text: plain_text(text) for text in set(column)}
        return [escaped[text] for text in column]
    cells: list[Any] = column.tolist()
    for row in np.flatnonzero(np.isnan(column)):
        cells[row] = ""
    return cells


def _rows(results: Results, name: str) -> Iterator[Iterable[Any]]:
    for block in results.blocks(name):
        yield from zip(*map(_cells, block.values()), strict=True)


def _has_header(header: list[str], path: Path) -> bool:
    """Tell whether a file starts with this header's first columns. The later ones may vary."""
    start = ",".join(name for name in header[:4] if not name.endswith(" Hz")).encode(ENCODING)
    with path.open("rb") as file:
        return file.read(len(start)) == start


def _earlier_exports(folder: Path, written: Iterable[Path]) -> list[str]:
    """Name the files of earlier exports, which look like these results and may hold locations."""
    others = sorted(set(folder.glob("*.csv")) - set(written))
    tables = [path for path in others if EXPORTED_TABLE.match(first_bytes(path))]
    maps = (path.with_suffix(".geojson") for path in tables)
    return [path.name for path in (*tables, *maps) if path.exists()]


def _tables(results: Results) -> dict[str, tuple[list[str], Iterable[Iterable[Any]]]]:
    """Return the header and the rows of each CSV file, by name. The rows are read lazily."""
    tables: dict[str, tuple[list[str], Iterable[Iterable[Any]]]] = {}
    columns = []
    for name in results:
        units = results.units(name)
        tables[name] = list(map(plain_text, units)), _rows(results, name)
        columns += [(name, plain_text(column), unit) for column, unit in units.items()]
    tables["columns"] = ["table", "column", "units"], columns
    settings = {"jostle_version": results.version} | results.settings
    rows = [(name, json.dumps(value, ensure_ascii=False)) for name, value in settings.items()]
    tables["settings"] = ["setting", "json"], rows
    return tables


@public
def export_csv(
    results: Results | str | os.PathLike[str], folder: str | os.PathLike[str]
) -> list[Path]:
    """Write each table of the results as a CSV file.

    ``columns.csv`` gives the unit of every column, and ``settings.csv`` gives the settings. Numbers
    keep every digit, and NaN is an empty cell. A route is also written as GeoJSON.

    Parameters
    ----------
    results : Results or path-like
        The results of `analyze`, or their file.
    folder : path-like
        The folder for the files. It is made if it does not exist.

    Returns
    -------
    list of Path
        The files that were written.

    Raises
    ------
    InputError
        If `results` is not a results file.
    OutputError
        If a file cannot be written, or would replace one that jostle did not export.

    Warns
    -----
    InputWarning
        If the folder still holds other tables of an earlier export.

    References
    ----------
    .. [1] docs/file-formats.md, "Tables and CSV", describes the tables.

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> results = jostle.analyze([synthetic_trip("Bus", 60, seed=0)], "results.h5")
    >>> [path.name for path in jostle.export_csv(results, "tables")][:4]
    ['trips.csv', 'bands.csv', 'g_force.csv', 'modes.csv']
    """
    opened, target = as_results(results), Path(folder)
    for message in suffix_warnings(target, "a folder"):
        warn(message)
    tables = _tables(opened)
    paths = {name: target / f"{name}.csv" for name in tables}
    other_files: list[OtherFile] = []

    # Every path is checked first, so that a refusal leaves the folder as it was.
    for name, (header, _) in tables.items():
        check_replaceable(paths[name], "an exported table", partial(_has_header, header))
    for files in method_attributes(opened.methods, "export", "files"):
        other_files += files(opened)
    for name, mark, _ in other_files:
        paths[name] = target / name
        check_replaceable(paths[name], "an export", marked_with(mark))

    for name, mark, lines in other_files:
        with (
            replacing(paths[name], "an export", marked_with(mark)) as draft,
            draft.open("w", encoding="utf-8") as file,
        ):
            file.writelines(lines)
    for name, (header, rows) in tables.items():
        with (
            replacing(paths[name], "an exported table", partial(_has_header, header)) as draft,
            draft.open("w", encoding=ENCODING, newline="") as file,
        ):
            csv.writer(file).writerows(chain([header], rows))
    if stale := _earlier_exports(target, paths.values()):
        warn(f"{folder} still holds {', '.join(stale)} of an earlier export")
    return list(paths.values())

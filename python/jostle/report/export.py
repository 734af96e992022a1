"""Every table of the results as CSV."""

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
from jostle.methods import offered
from jostle.readers.discover.own_outputs import EXPORTED_TABLE, head_of
from jostle.storage.output import check_replaceable, marked_with, replacing
from jostle.storage.results.reader import Results, as_results
from jostle.storage.suffixes import slips

ENCODING = "utf-8-sig"  # without the mark, Excel takes UTF-8 for a legacy code page
SHEET_ROWS = 1_048_576
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")
_WHAT = "an exported table"


class OtherFile(NamedTuple):
    """What a method exports beside its tables."""

    name: str
    mark: bytes  # near its start, by which jostle knows it as its own
    lines: Iterable[str]


def plain_text(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the text as a formula."""
    return f"'{text}" if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


def _cells(column: NDArray[Any]) -> list[Any]:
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
    """Only the start counts, as later columns vary with the methods and settings."""
    start = ",".join(name for name in header[:4] if not name.endswith(" Hz")).encode(ENCODING)
    with path.open("rb") as file:
        return file.read(len(start)) == start


def _left_over(folder: Path, written: Iterable[Path]) -> list[str]:
    """They would pass for these results, and may hold places."""
    earlier = sorted(set(folder.glob("*.csv")) - set(written))
    tables = [path for path in earlier if EXPORTED_TABLE.match(head_of(path))]
    maps = (path.with_suffix(".geojson") for path in tables)
    return [path.name for path in (*tables, *maps) if path.exists()]


@public
def export_csv(
    results: Results | str | os.PathLike[str], folder: str | os.PathLike[str]
) -> list[Path]:
    """Writes a CSV for each table, `columns.csv` with their units, and `settings.csv`.

    Numbers keep every digit, and NaN is an empty cell. A route is also written as GeoJSON.
    """
    opened = as_results(results)
    for slip in slips(Path(folder), "a folder"):
        warn(slip)
    units = {name: opened.units(name) for name in opened}
    tables: dict[str, tuple[list[str], Iterable[Iterable[Any]]]] = {
        name: (list(map(plain_text, units[name])), _rows(opened, name)) for name in opened
    }
    described = (
        (table, plain_text(column), unit)
        for table, columns in units.items()
        for column, unit in columns.items()
    )
    tables["columns"] = ["table", "column", "units"], described
    settings = {"jostle_version": opened.version} | opened.settings
    tables["settings"] = (
        ["setting", "json"],
        ((name, json.dumps(value, ensure_ascii=False)) for name, value in settings.items()),
    )

    paths = {name: Path(folder) / f"{name}.csv" for name in tables}
    for name, (header, _) in tables.items():
        check_replaceable(paths[name], _WHAT, partial(_has_header, header))
    others = [
        each for files in offered(opened.methods, "export", "files") for each in files(opened)
    ]
    for other in others:
        check_replaceable(Path(folder) / other.name, "an export", marked_with(other.mark))
    for other in others:
        paths[other.name] = Path(folder) / other.name
        with (
            replacing(paths[other.name], "an export", marked_with(other.mark)) as draft,
            draft.open("w", encoding="utf-8") as file,
        ):
            file.writelines(other.lines)
    for name, (header, rows) in tables.items():
        with (
            replacing(paths[name], _WHAT, partial(_has_header, header)) as draft,
            draft.open("w", encoding=ENCODING, newline="") as file,
        ):
            csv.writer(file).writerows(chain([header], rows))
    if stale := _left_over(Path(folder), paths.values()):
        warn(f"{folder} still holds {', '.join(stale)} of an earlier export")
    return list(paths.values())

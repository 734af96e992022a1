"""The CSV that groups modes into types."""

import csv
from collections.abc import Iterator
from pathlib import Path

from jostle.base.naming import folded
from jostle.errors import InputError, SettingError
from jostle.readers import names
from jostle.readers.lists.typed_text import read_typed
from jostle.readers.parse.decoding import whole_text
from jostle.readers.parse.header_lines import split

LARGEST = 1 << 20  # bytes


def _pairs(text: str) -> Iterator[tuple[str, str]] | None:
    """The rows under the header, or None without one."""
    lines = text.split("\n")
    for number, line in enumerate(lines[:10]):
        for delimiter in ",;\t|" if "type" in line.lower() else "":
            keys = [names.key(cell) for cell in split(line, delimiter)]
            kind = next((keys.index(key) for key in ("modetype", "type") if key in keys), None)
            if "mode" in keys and kind is not None and not names.triples(tuple(keys)):
                rows = (
                    [*row, *[""] * len(keys)]
                    for row in csv.reader(
                        lines[number + 1 :], delimiter=delimiter, skipinitialspace=True
                    )
                )
                return ((row[keys.index("mode")].strip(), row[kind].strip()) for row in rows)
    return None


def is_mode_key(path: Path) -> bool:
    try:
        return (
            path.is_file()
            and path.stat().st_size < LARGEST
            and _pairs(whole_text(path, 1)) is not None
        )
    except (InputError, OSError):
        return False


def read_mode_key(path: Path, warnings: list[str]) -> dict[str, str]:
    """Each mode's type. Adds to `warnings`."""
    types: dict[str, str] = {}
    try:
        if (pairs := _pairs((typed := read_typed(path)).text)) is None:
            raise InputError("a mode key needs the columns Mode and Mode Type")
        for mode, kind in pairs:
            if mode and kind and folded(types.setdefault(mode, kind)) != folded(kind):
                raise InputError(f"the mode {mode!r} has two types, {types[mode]!r} and {kind!r}")
        # A garbled mode matches no trip, and that has a warning of its own.
        warnings += typed.doubts(types.values())
    except (InputError, OSError, csv.Error) as error:
        raise SettingError(f"{path}: {getattr(error, 'strerror', None) or error}") from None
    if not types:
        warnings.append(
            f"{path} has a header but no row with a mode and its type, so each mode is its own type"
        )
    return types

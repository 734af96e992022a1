"""This module reads a mode key, which is a CSV file that groups modes into types."""

import csv
from collections.abc import Iterator
from pathlib import Path

from jostle.base.naming import fold_case
from jostle.errors import InputError, SettingError
from jostle.readers import names
from jostle.readers.lists.typed_text import read_typed
from jostle.readers.parse.decoding import whole_text
from jostle.readers.parse.header_lines import split

LARGEST_FILE = 1 << 20  # bytes


def _mode_rows(text: str) -> Iterator[list[str]] | None:
    """Return the mode and the type in each row, or None if the text has no mode key's header."""
    lines = text.split("\n")
    for number, line in enumerate(lines[:10]):
        if "type" not in line.lower():
            continue
        for delimiter in ",;\t|":
            keys = [names.key(cell) for cell in split(line, delimiter)]
            type_key = "modetype" if "modetype" in keys else "type"
            if "mode" in keys and type_key in keys and not names.triples(tuple(keys)):
                rows = csv.reader(lines[number + 1 :], delimiter=delimiter, skipinitialspace=True)
                padded = (row + [""] * len(keys) for row in rows)
                columns = keys.index("mode"), keys.index(type_key)
                return ([row[column].strip() for column in columns] for row in padded)
    return None


def is_mode_key(path: Path) -> bool:
    """Return whether a file has the header of a mode key, and so is no recording."""
    try:
        is_small = path.is_file() and path.stat().st_size < LARGEST_FILE
        return is_small and _mode_rows(whole_text(path, 1)) is not None
    except (InputError, OSError):
        return False


def read_mode_key(path: Path, warnings: list[str]) -> dict[str, str]:
    """Return the type of each mode, and append any warnings to `warnings`."""
    types: dict[str, str] = {}
    try:
        typed = read_typed(path)
        rows = _mode_rows(typed.text)
        if rows is None:
            raise InputError("a mode key needs the columns Mode and Mode Type")
        for mode, kind in rows:
            if mode and kind and fold_case(types.setdefault(mode, kind)) != fold_case(kind):
                raise InputError(f"the mode {mode!r} has two types, {types[mode]!r} and {kind!r}")
        # Modes need no check: a garbled mode matches no trip, which gives its own warning.
        warnings += typed.doubts(types.values())
    except (InputError, OSError, csv.Error) as error:
        raise SettingError(f"{path}: {getattr(error, 'strerror', None) or error}") from None
    if not types:
        warnings.append(
            f"{path} has a header but no row with a mode and its type, so each mode is its own type"
        )
    return types

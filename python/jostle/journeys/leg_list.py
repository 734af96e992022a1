"""Writes legs as a trip list."""

import csv
from io import StringIO
from pathlib import Path

import numpy as np

from jostle.base.types import Floats, Table
from jostle.errors import SettingError
from jostle.readers.discover.own_outputs import LEG_LIST, first_bytes
from jostle.report.export import ENCODING, plain_text
from jostle.storage.output import check_replaceable, replacing

COLUMNS = ("trip", "from", "to", "mode", "confidence")
_WHAT = "a list of legs"


def _is_leg_list(path: Path) -> bool:
    """Tell whether a file is a list of legs, even after a spreadsheet has saved it."""
    return bool(LEG_LIST.match(first_bytes(path)))


def check_leg_list(path: Path) -> None:
    """Refuse a path that holds another kind of file, or that does not end in .csv.

    The suffix matters because the page and older lists get the same name with other suffixes.
    """
    if path.suffix.lower() != ".csv":
        raise SettingError(f"{path}: a list of legs is CSV, so name it .csv")
    check_replaceable(path, _WHAT, _is_leg_list)


def _format_times(seconds: Floats) -> list[str]:
    """Round all times down to a microsecond, so that legs still touch and keep the first sample."""
    return [f"{time:.6f}".rstrip("0").rstrip(".") for time in np.floor(seconds * 1e6) / 1e6]


def _as_csv(legs: Table) -> bytes:
    start, end = _format_times(legs["from"]), _format_times(legs["to"])
    trips, modes = map(plain_text, legs["trip"]), map(plain_text, legs["mode"])
    confidence = (f"{value:.2f}" for value in legs["confidence"])
    tags = [name for name in legs if name not in COLUMNS]
    values = (map(plain_text, legs[name]) for name in tags)
    rows = zip(trips, start, end, modes, confidence, *values, strict=True)
    text = StringIO()
    csv.writer(text).writerows([(*COLUMNS, *map(plain_text, tags)), *rows])
    return text.getvalue().encode(ENCODING)


def write_leg_list(legs: Table, path: Path) -> Path | None:
    """Write the list, and return the file in which an earlier, different list is kept.

    The earlier list is kept because it may hold the user's corrections.
    """
    new = _as_csv(legs)
    with replacing(path, _WHAT, _is_leg_list) as draft:
        draft.write_bytes(new)
        old = path.read_bytes() if path.exists() else b""
        if old in (b"", new):
            return None
        names = (path.with_suffix(f".{number}{path.suffix}") for number in range(1, 10**6))
        kept = next(name for name in names if not name.exists() or name.read_bytes() == old)
        kept.write_bytes(old)
        return kept

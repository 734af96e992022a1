"""Writes legs as a trip list."""

import csv
from io import StringIO
from pathlib import Path

import numpy as np

from jostle.base.types import Table
from jostle.errors import SettingError
from jostle.readers.discover.own_outputs import LEG_LIST, head_of
from jostle.report.export import ENCODING, plain_text
from jostle.storage.output import check_replaceable, replacing

COLUMNS = ("trip", "from", "to", "mode", "confidence")
_WHAT = "a list of legs"


def _is_leg_list(path: Path) -> bool:
    """Also after a spreadsheet has saved it."""
    return bool(LEG_LIST.match(head_of(path)))


def check_leg_list(path: Path) -> None:
    if path.suffix.lower() != ".csv":  # other files of its name will be written beside it
        raise SettingError(f"{path}: a list of legs is CSV, so name it .csv")
    check_replaceable(path, _WHAT, _is_leg_list)


def _text(legs: Table) -> bytes:
    # Rounded alike, so that the legs still touch; and down, so that the first sample stays in.
    times = ([f"{each:.6f}" for each in np.floor(legs[end] * 1e6) / 1e6] for end in ("from", "to"))
    start, end = ([each.rstrip("0").rstrip(".") for each in texts] for texts in times)
    trips, modes = (map(plain_text, legs[name]) for name in ("trip", "mode"))
    confidence = (f"{each:.2f}" for each in legs["confidence"])
    tags = [name for name in legs if name not in COLUMNS]
    values = (map(plain_text, legs[name]) for name in tags)
    rows = zip(trips, start, end, modes, confidence, *values, strict=True)
    text = StringIO()
    csv.writer(text).writerows([(*COLUMNS, *map(plain_text, tags)), *rows])
    return text.getvalue().encode(ENCODING)


def write_leg_list(legs: Table, path: Path) -> Path | None:
    """A different list that was there may hold corrections. Returns where it is kept."""
    kept, new = None, _text(legs)
    with replacing(path, _WHAT, _is_leg_list) as draft:
        draft.write_bytes(new)
        if path.exists() and (old := path.read_bytes()) not in (b"", new):
            names = (path.with_suffix(f".{number}{path.suffix}") for number in range(1, 10**6))
            kept = next(name for name in names if not name.exists() or name.read_bytes() == old)
            kept.write_bytes(old)
    return kept

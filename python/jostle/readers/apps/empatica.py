"""Empatica's E4. In `ACC.csv`, row 1 is the start in UTC and row 2 the rate."""

import numpy as np

from jostle.base.types import Floats
from jostle.readers.apps.app import App, Mark
from jostle.readers.infer.titles import UNIX_TIMES
from jostle.readers.parse.selection import Selection
from jostle.readers.parse.table import Table


def _column(table: Table, index: int) -> Floats:
    (cells,) = table.head().read([("clock", [index])], lenient=True).groups
    return np.asarray(cells.sum(axis=1))


def _starts_with_date_and_rate(table: Table) -> bool:
    if any(table.header) or len(table.first_row) != 3 or len(set(table.first_row)) != 1:
        return False
    top = _column(table, 0)
    return bool(len(top) > 2 and UNIX_TIMES[0] < top[0] < UNIX_TIMES[1] and 0 < top[1] <= 1024)


def _samples(table: Table) -> list[Table]:
    start, rate = _column(table, 0)[:2].tolist()
    samples = Selection(table, slice(2, None))
    samples.titles = (f"start: {start}", f"rate: {rate}")
    return [samples]


APP = App(
    "Empatica E4",
    (Mark(test=_starts_with_date_and_rate),),
    files={"info": "other"},
    accel="total",
    counts_per_g=64,
    tables=_samples,
)

"""Empatica's E4 writes `ACC.csv`, whose first row is the start in UTC and second row the rate."""

import numpy as np

from jostle.base.types import Floats
from jostle.readers.apps.app import App, Mark
from jostle.readers.infer.titles import UNIX_TIMES
from jostle.readers.parse.selection import TableView
from jostle.readers.parse.table import Table


def _first_column(table: Table) -> Floats:
    """Return the first rows of the first column, as numbers or Unix times."""
    (cells,) = table.head().read([("clock", [0])], lenient=True).groups
    return np.asarray(cells.sum(axis=1))


def _starts_with_date_and_rate(table: Table) -> bool:
    if any(table.header) or len(table.first_row) != 3 or len(set(table.first_row)) != 1:
        return False
    top = _first_column(table)
    return bool(len(top) > 2 and UNIX_TIMES[0] < top[0] < UNIX_TIMES[1] and 0 < top[1] <= 1024)


def _samples(table: Table) -> list[Table]:
    """Return the table of samples, with the start and the rate as its title rows."""
    start, rate = _first_column(table)[:2].tolist()
    samples = TableView(table, slice(2, None))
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

"""ActiGraph's CSV, as ActiLife exports it. The title rows give the rate and the start."""

import re

from jostle.errors import InputError
from jostle.readers.apps.app import App, Mark
from jostle.readers.parse.table import Table

_EPOCH = re.compile(r"Epoch Period \(hh:mm:ss\)\W*(\d+):(\d+):(\d+)")


def _raw_only(table: Table) -> list[Table]:
    periods = [found.groups() for line in table.titles if (found := _EPOCH.match(line))]
    seconds = sum(int(n) * 60**place for p in periods[:1] for place, n in enumerate(p[::-1]))
    if seconds or not table.titles:
        raise InputError(
            f"it holds activity counts per epoch{f' of {seconds} s' if seconds else ''}, and no "
            "acceleration; a raw export from ActiLife is needed"
        )
    return [table]


def _counts(table: Table) -> bool:
    cells = dict(zip(table.header, table.first_row, strict=False))
    return all(cells.get(f"Axis{number}", "").isdigit() for number in (1, 2, 3))


APP = App(
    "ActiGraph",
    (
        Mark(title="Created By ActiGraph"),
        Mark("axis1 axis2 axis3 steps", test=_counts),
        Mark("axis1 axis2 axis3 vectormagnitude", test=_counts),
    ),
    accel="total",
    unit="g",
    gyro_unit="deg/s",
    keeps_offset=True,
    tables=_raw_only,
)

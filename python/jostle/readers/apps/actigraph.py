"""ActiLife exports ActiGraph's data as CSV. The title rows give the rate and the start."""

import re

from jostle.errors import InputError
from jostle.readers.apps.app import App, Mark
from jostle.readers.parse.table import Table

_EPOCH = re.compile(r"Epoch Period \(hh:mm:ss\)\W*(\d+):(\d+):(\d+)")


def _epoch_seconds(table: Table) -> int:
    """Return the epoch's duration from the title rows. It is 0 in a raw export."""
    for line in table.titles:
        if match := _EPOCH.match(line):
            return 3600 * int(match[1]) + 60 * int(match[2]) + int(match[3])
    return 0


def _refuse_epochs(table: Table) -> list[Table]:
    seconds = _epoch_seconds(table)
    if seconds or not table.titles:
        raise InputError(
            f"it holds activity counts per epoch{f' of {seconds} s' if seconds else ''}, and no "
            "acceleration; a raw export from ActiLife is needed"
        )
    return [table]


def _holds_counts(table: Table) -> bool:
    cells = dict(zip(table.header, table.first_row, strict=False))
    return all(cells.get(f"Axis{number}", "").isdigit() for number in (1, 2, 3))


APP = App(
    "ActiGraph",
    (
        Mark(title="Created By ActiGraph"),
        Mark("axis1 axis2 axis3 steps", test=_holds_counts),
        Mark("axis1 axis2 axis3 vectormagnitude", test=_holds_counts),
    ),
    accel="total",
    unit="g",
    gyro_unit="deg/s",
    keeps_offset=True,
    tables=_refuse_epochs,
)

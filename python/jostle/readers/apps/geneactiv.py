"""GENEActiv's CSV has a hundred title rows, and then columns without names."""

from jostle.errors import InputError
from jostle.readers.apps.app import App, Mark
from jostle.readers.parse.table import Table

RAW_COLUMNS = ("time", "acc x", "acc y", "acc z", "light", "button", "temperature")


def _refuse_epochs(table: Table) -> list[Table]:
    if sum(map(bool, table.first_row)) > len(RAW_COLUMNS):
        raise InputError(
            "it holds means per epoch, and no raw acceleration; a raw export is needed"
        )
    return [table]


APP = App(
    "GENEActiv",
    (Mark(title=r"^Device Type\W+GENEActiv"),),
    header=RAW_COLUMNS,
    accel="total",
    unit="g",
    keeps_offset=True,
    tables=_refuse_epochs,
)

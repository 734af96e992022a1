"""What can be known of an app or a device. Each has a module beside this one."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from jostle.readers import names
from jostle.readers.infer.stated import Stated
from jostle.readers.parse.table import Table


class Mark(NamedTuple):
    """A way to tell an app's table. All that is given has to hold."""

    columns: str = ""  # keys of columns without their units, between spaces
    header: str = ""  # a pattern for the start of the header, joined by commas
    title: str = ""  # a pattern for any title row
    test: Callable[[Table], bool] | None = None

    def fits(self, table: Table, keys: set[str]) -> bool:
        return bool(
            keys.issuperset(self.columns.split())
            and (not self.header or re.match(self.header, ",".join(table.header)))
            and (not self.title or any(re.search(self.title, line) for line in table.titles))
            and (not self.test or self.test(table))
        )


@dataclass(frozen=True, eq=False)
class App:
    """Every fact is optional, and yields to what a file's own header says."""

    name: str
    marks: tuple[Mark, ...] = ()  # any one tells the app

    # Files
    files: Mapping[str, str | None] = field(default_factory=dict)  # keys of names, and their roles
    worn: str = ""  # a pattern for the keys of files from a second device
    header: tuple[str, ...] = ()  # the first columns of a table that names none
    holds_values: bool = False  # writes a row whenever any sensor reports, repeating the others

    # Sensors and units
    accel: str = "accel"  # the role of a plain "accelerometer"
    doubt: str = ""  # why bare axes are probably no acceleration
    unread: str = ""  # a pattern for the subjects of axes that are better left alone
    unit: str | None = None  # of acceleration
    counts_per_g: float | None = None
    shares_unit: bool = False  # linear acceleration is in the unit of the gravity beside it
    gyro_unit: str | None = None

    # The platform: "android" or "ios"
    signs: str | None = None
    signs_in_g: str | None = None  # in its place, if the values are in g

    # Clocks, by their keys
    elapsed: str | None = None  # seconds since the start
    clock: str | None = None  # the one with the truest steps
    ticks: int | None = None  # of that clock in a second
    counter: str | None = None  # counts samples, lost ones too
    keeps_offset: bool = False  # a logger, whose clock ignores daylight saving

    unsure: tuple[str, ...] = ()  # the names of facts above that only usually hold

    # What data cannot say. Each may raise InputError.
    metadata: Callable[[list[Table]], Stated | None] | None = None  # from a recording's tables
    tables: Callable[[Table], list[Table]] | None = None  # ordinary tables from an odd one
    variant: Callable[["App", Table, Stated], "App"] | None = None  # the facts for one table

    def wrote(self, table: Table) -> bool:
        keys = set(map(names.bare_key, table.header))
        return any(mark.fits(table, keys) for mark in self.marks)


ANY_TABLE = App("a table")

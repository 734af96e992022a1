"""This module defines `App`, which holds the facts about one app or device."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from jostle.readers import names
from jostle.readers.infer.stated import StatedFacts
from jostle.readers.parse.table import Table


class Mark(NamedTuple):
    """One way to recognise an app's table. Every condition that is given must hold.

    Attributes
    ----------
    columns
        The keys of columns that the table must have, without units and separated by spaces.
        A key is a name in lower case, without spaces or punctuation.
    header
        A regular expression for the start of the header, whose names are joined by commas.
    title
        A regular expression that must occur in a title row, which is a row above the header.
    test
        A function for any other condition.
    """

    columns: str = ""
    header: str = ""
    title: str = ""
    test: Callable[[Table], bool] | None = None

    def fits(self, table: Table, keys: set[str]) -> bool:
        """Return whether the table meets the conditions. `keys` are those of its columns."""
        return bool(
            keys.issuperset(self.columns.split())
            and (not self.header or re.match(self.header, ",".join(table.header)))
            and (not self.title or any(re.search(self.title, line) for line in table.titles))
            and (not self.test or self.test(table))
        )


@dataclass(frozen=True, eq=False)
class App:
    """The facts about an app. Each is optional, and a file's own header overrules it.

    The three functions handle what a plain fact cannot state. Each may raise InputError.

    Attributes
    ----------
    name
        The app's name in messages.
    marks
        The ways to recognise the app's tables. One mark that fits is enough.
    files
        The role of each file, by the key of its name. See `FileName.role`.
    worn
        A regular expression for the keys of files from a second device, such as a watch.
    header
        The names of the first columns, for a table that has no header.
    holds_values
        The app writes a row whenever any sensor reports, and repeats the other sensors' values.
    accel
        What the app means by a plain "accelerometer": "total", "linear", or "accel" for either.
    doubt
        The reason why columns named only x, y and z are probably not acceleration.
    unread
        A regular expression for the subjects of columns that must not be read.
    unit, gyro_unit
        The units of acceleration and of the gyroscope.
    counts_per_g
        The scale of acceleration that is stored as counts.
    shares_unit
        Linear acceleration has the same unit as the gravity beside it.
    signs
        The platform whose sign convention the app follows: "android" or "ios".
    signs_in_g
        The platform that replaces `signs` if the values are in g.
    elapsed
        The key of the column of seconds since the start.
    clock
        The key of the time column that has the most accurate time steps.
    ticks
        How many ticks of `clock` make a second.
    counter
        The key of a column that counts the samples, including the lost ones.
    keeps_offset
        The device is a logger whose clock ignores daylight saving time.
    unsure
        The names of the facts above that usually hold, but not always.
    metadata
        A function that reads the start, zone, device and pauses from a recording's tables.
    tables
        A function that makes ordinary tables from an unusual one.
    variant
        A function that returns the facts for one particular table.
    """

    name: str
    marks: tuple[Mark, ...] = ()

    files: Mapping[str, str | None] = field(default_factory=dict)
    worn: str = ""
    header: tuple[str, ...] = ()
    holds_values: bool = False

    accel: str = "accel"
    doubt: str = ""
    unread: str = ""
    unit: str | None = None
    counts_per_g: float | None = None
    shares_unit: bool = False
    gyro_unit: str | None = None

    signs: str | None = None
    signs_in_g: str | None = None

    elapsed: str | None = None
    clock: str | None = None
    ticks: int | None = None
    counter: str | None = None
    keeps_offset: bool = False

    unsure: tuple[str, ...] = ()

    metadata: Callable[[list[Table]], StatedFacts | None] | None = None
    tables: Callable[[Table], list[Table]] | None = None
    variant: Callable[["App", Table, StatedFacts], "App"] | None = None

    def wrote(self, table: Table) -> bool:
        """Return whether any of the app's marks fits the table."""
        keys = set(map(names.bare_key, table.header))
        return any(mark.fits(table, keys) for mark in self.marks)


ANY_TABLE = App("a table")

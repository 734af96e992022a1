"""Rows of JSON values on their way to being a table."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from jostle.readers.parse.json_fields import Field, Indexes

ROW_NAME = "\0row"  # the column of an object's keys, where those name its rows
UNNAMED = "\0#"  # starts the name of a column that has only a place


def is_under(key: str, wrapper: str) -> bool:
    return not wrapper or key == wrapper or key.startswith(f"{wrapper}.")


def within(key: str, wrapper: str) -> str:
    return key[len(wrapper) + 1 :] if wrapper else key


@dataclass
class Part:
    fields: dict[str, Field]
    owners: Indexes  # for each row, the record that holds its list
    key: str = ""  # of its list in that record
    path: tuple[str, ...] = ()  # the keys and sensors between that list and these rows
    sensor: str = ""  # as its own records name it
    titles: list[str] = field(default_factory=list)
    timezone: str | None = None
    nested: bool = False  # its rows are not that list's elements, but lie deeper
    zipped: bool = False  # it was put together from lists that are each a column
    packed: bool = False  # its rows come from many packets

    @property
    def size(self) -> int:
        return len(self.owners)

    @property
    def scalars(self) -> bool:
        """Whether it is a plain list of numbers or texts."""
        return self.fields.keys() - {ROW_NAME} == {""} and not self.nested

    @property
    def columnar(self) -> bool:
        """Whether it may need its neighbours for its times."""
        axes = self.fields.keys() - {ROW_NAME} == {".x", ".y", ".z"}
        return self.scalars or axes

    def only(self, chosen: NDArray[np.bool_]) -> "Part":
        if chosen.all():
            return replace(self, fields=dict(self.fields), titles=list(self.titles))
        rows = np.flatnonzero(chosen)
        taken = {name: own.take(rows) for name, own in self.fields.items()}
        filled = {name: own for name, own in taken.items() if own.filled().any()}
        return replace(self, fields=filled, owners=self.owners[rows], titles=list(self.titles))

    def lines_up(self, other: "Part") -> bool:
        """Whether each row of one is the same row of the other."""
        if not np.array_equal(self.owners, other.owners):
            return False
        mine, theirs = self.fields.get(ROW_NAME), other.fields.get(ROW_NAME)
        if mine is None or theirs is None:
            return True
        return np.array_equal(mine.load()[0], theirs.load()[0], equal_nan=True)

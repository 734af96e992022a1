"""Rows of JSON values, from which `json_shapes` puts tables together."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from jostle.readers.parse.json_fields import Field, Indexes

ROW_NAME = "\0row"  # This column holds an object's keys, if those are the names of rows.
UNNAMED = "\0#"  # This starts the name of a column that has only a place in an array.


def is_under(key: str, wrapper: str) -> bool:
    """Return whether a dotted key is `wrapper` or lies inside it. An empty wrapper holds all."""
    return not wrapper or key == wrapper or key.startswith(f"{wrapper}.")


def relative_key(key: str, wrapper: str) -> str:
    """Return a dotted key without the `wrapper` at its start."""
    return key[len(wrapper) + 1 :] if wrapper else key


@dataclass(eq=False)  # Parts are compared by identity.
class JsonPart:
    """The rows of the JSON lists at one place in a file, as named columns.

    A record is an element of a list. A packet is a record that holds a list of samples. The column
    with an empty name holds the list's own numbers or texts.
    """

    fields: dict[str, Field]
    owners: Indexes  # for each row, the record that holds its list
    key: str = ""  # the key of the list in that record
    path: tuple[str, ...] = ()  # the keys and sensors between that list and these rows
    sensor: str = ""  # the sensor that the records name
    titles: list[str] = field(default_factory=list)
    timezone: str | None = None
    nested: bool = False  # The rows are not the elements of that list, but lie deeper.
    from_columns: bool = False  # It was put together from lists that are each a column.
    from_packets: bool = False  # The rows come from many packets.

    @property
    def size(self) -> int:
        return len(self.owners)

    @property
    def is_plain_list(self) -> bool:
        """Whether the part is a plain list of numbers or texts."""
        return self.fields.keys() - {ROW_NAME} == {""} and not self.nested

    @property
    def is_column(self) -> bool:
        """Whether the part is one column or one vector, whose times may be in a list beside it."""
        return self.is_plain_list or self.fields.keys() - {ROW_NAME} == {".x", ".y", ".z"}

    def select(self, chosen: NDArray[np.bool_]) -> "JsonPart":
        """Return a copy with the `chosen` rows, and without the columns that become empty."""
        if chosen.all():
            return replace(self, fields=dict(self.fields), titles=list(self.titles))
        rows = np.flatnonzero(chosen)
        taken = {name: column.take(rows) for name, column in self.fields.items()}
        filled = {name: column for name, column in taken.items() if column.filled().any()}
        return replace(self, fields=filled, owners=self.owners[rows], titles=list(self.titles))

    def lines_up(self, other: "JsonPart") -> bool:
        """Return whether each row of this part belongs to the same row of the other."""
        if not np.array_equal(self.owners, other.owners):
            return False
        mine, theirs = self.fields.get(ROW_NAME), other.fields.get(ROW_NAME)
        if mine is None or theirs is None:
            return True
        return np.array_equal(mine.load()[0], theirs.load()[0], equal_nan=True)

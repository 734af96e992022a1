"""Prints objects in a few lines, or as a small table in Jupyter."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from html import escape
from typing import Any, NamedTuple, cast

from jostle.base.naming import format_count, visible

MOST_ROWS, MOST_COLUMNS = 8, 12
LONGEST_CELL, WIDTH = 60, 80  # characters


class Overview(NamedTuple):
    """A title, and a table below it."""

    title: str
    headers: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    more: int = 0  # This many rows are left out.
    notes: Sequence[str] = ()

    def _cells(self) -> list[list[str]]:
        rows = [self.headers, *self.rows] if self.headers else self.rows
        return [[visible(cell, LONGEST_CELL) for cell in row] for row in rows]

    def _notes(self) -> list[str]:
        notes = [visible(note) for note in self.notes]
        return [f"… and {self.more:,} more", *notes] if self.more else notes

    def text(self) -> str:
        cells = self._cells()
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
        return "\n  ".join([visible(self.title), *lines, *self._notes()])

    def html(self) -> str:
        table = ""
        for number, row in enumerate(self._cells()):
            tag = "th" if self.headers and number == 0 else "td"
            cells = (f'<{tag} style="text-align: left">{escape(cell)}</{tag}>' for cell in row)
            table += f"<tr>{''.join(cells)}</tr>"
        notes = "".join(f"<p>{escape(note)}</p>" for note in self._notes())
        return f"<p><strong>{escape(visible(self.title))}</strong></p><table>{table}</table>{notes}"


def _row_count(table: Mapping[str, Any]) -> int:
    return len(next(iter(table.values()), ()))


def brief(value: Any) -> str:
    """Describe any value in a few characters.

    >>> brief(0.123456), brief({"a": [1, 2]}), brief(["x"] * 9)
    ('0.1235', 'a table of 2 rows', '9 items')
    """
    if getattr(value, "ndim", 0):
        if value.ndim == 1 and len(value) <= 4:
            return f"[{', '.join(map(brief, value.tolist()))}]"
        return f"an array of shape {value.shape}"
    if isinstance(value, Mapping):
        return f"a table of {format_count(_row_count(value), 'row')}"
    if isinstance(value, list | tuple):
        return format_count(len(value), "item") if len(value) > 3 else repr(value)
    if isinstance(value, float):
        return f"{value:.4g}" if not 1000 <= abs(value) < 1e12 else f"{value:.1f}"
    return str(value)


def table_overview(title: str, table: Mapping[str, Any], notes: Iterable[str] = ()) -> Overview:
    """Return an overview of a table's first rows, with as many columns as fit on a line."""
    room = WIDTH
    columns: dict[str, list[str]] = {}
    for name, values in table.items():
        cells = [brief(value) for value in values[:MOST_ROWS]]
        room -= 2 + max(map(len, [name, *cells]))
        if room < 0 and columns:
            break
        columns[name] = cells
    if left_out := list(table)[len(columns) :]:
        ending = ", …" if len(left_out) > MOST_COLUMNS else ""
        notes = [f"also {', '.join(left_out[:MOST_COLUMNS])}{ending}", *notes]
    rows = list(zip(*columns.values(), strict=True))
    return Overview(title, list(columns), rows, _row_count(table) - len(rows), list(notes))


class Displayable:
    """A base class for objects that print as an `Overview`, by default of a dataclass's fields."""

    __slots__ = ()

    def _overview(self) -> Overview:
        rows = [(field.name, brief(getattr(self, field.name))) for field in fields(cast(Any, self))]
        return Overview(f"jostle.{type(self).__name__}", (), rows)

    def __repr__(self) -> str:
        return self._overview().text()

    def _repr_html_(self) -> str:
        return self._overview().html()


class ShownTable(Displayable, dict[str, Any]):
    """A table is a dict of equally long arrays. This one also prints briefly."""

    def _overview(self) -> Overview:
        return table_overview(f"A table of {format_count(_row_count(self), 'row')}", self)

    def to_pandas(self) -> Any:
        """Return the table as a DataFrame. This needs pandas."""
        return data_frame(self)


def data_frame(table: Mapping[str, Any]) -> Any:
    """Convert a table to a DataFrame, or say how to install pandas."""
    try:
        import pandas
    except ImportError:
        raise ImportError("to_pandas needs pandas: pip install pandas") from None
    return pandas.DataFrame(dict(table))

"""How objects print: in a few lines, and as a small table in Jupyter."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from html import escape
from typing import Any, NamedTuple

from jostle.base.naming import counted, visible

MOST_ROWS, MOST_COLUMNS, LONGEST_CELL, WIDTH = 8, 12, 60, 80


class Overview(NamedTuple):
    """A title, and a table below it."""

    title: str
    headers: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    more: int = 0  # rows that are left out
    notes: Sequence[str] = ()

    def _cells(self) -> list[list[str]]:
        rows = [*filter(None, [self.headers]), *self.rows]
        return [[visible(cell, LONGEST_CELL) for cell in row] for row in rows]

    def _notes(self) -> list[str]:
        return [f"… and {self.more:,} more"] * bool(self.more) + list(map(visible, self.notes))

    def text(self) -> str:
        cells = self._cells()
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
        return "\n  ".join([visible(self.title), *lines, *self._notes()])

    def html(self) -> str:
        rows = (
            "".join(f'<{tag} style="text-align: left">{escape(cell)}</{tag}>' for cell in row)
            for number, row in enumerate(self._cells())
            for tag in ["th" if self.headers and not number else "td"]
        )
        table = "".join(f"<tr>{row}</tr>" for row in rows)
        notes = "".join(f"<p>{escape(note)}</p>" for note in self._notes())
        return f"<p><strong>{escape(visible(self.title))}</strong></p><table>{table}</table>{notes}"


def brief(value: Any) -> str:
    """
    >>> brief(0.123456), brief({"a": [1, 2]}), brief(["x"] * 9)
    ('0.1235', 'a table of 2 rows', '9 items')
    """
    if getattr(value, "ndim", 0):
        if value.ndim == 1 and len(value) <= 4:
            return f"[{', '.join(map(brief, value.tolist()))}]"
        return f"an array of shape {value.shape}"
    if isinstance(value, Mapping):
        return f"a table of {counted(len(next(iter(value.values()), ())), 'row')}"
    if isinstance(value, list | tuple):
        return counted(len(value), "item") if len(value) > 3 else repr(value)
    if isinstance(value, float):
        return f"{value:.4g}" if not 1000 <= abs(value) < 1e12 else f"{value:.1f}"
    return str(value)


def table_overview(title: str, table: Mapping[str, Any], notes: Iterable[str] = ()) -> Overview:
    """Its first rows, and as many of its columns as fit a line."""
    count, room = len(next(iter(table.values()), ())), WIDTH
    columns: dict[str, list[str]] = {}
    for name, values in table.items():
        cells = [brief(each) for each in values[:MOST_ROWS]]
        if (room := room - 2 - max(map(len, [name, *cells]))) < 0 and columns:
            break
        columns[name] = cells
    rest = list(table)[len(columns) :]
    also = f"also {', '.join(rest[:MOST_COLUMNS])}{', …' * (len(rest) > MOST_COLUMNS)}"
    rows = list(zip(*columns.values(), strict=True))
    return Overview(title, [*columns], rows, count - len(rows), [*[also] * bool(rest), *notes])


class Shown:
    """By default it shows a dataclass's fields."""

    __slots__ = ()

    def _overview(self) -> Overview:
        own: Any = self
        rows = [(each.name, brief(getattr(self, each.name))) for each in fields(own)]
        return Overview(f"jostle.{type(self).__name__}", (), rows)

    def __repr__(self) -> str:
        return self._overview().text()

    def _repr_html_(self) -> str:
        return self._overview().html()


class ShownTable(Shown, dict[str, Any]):
    """A table is a dict of equally long arrays. This one also prints briefly."""

    def _overview(self) -> Overview:
        return table_overview(brief(self).replace("a table", "A table"), self)

    def to_pandas(self) -> Any:
        return data_frame(self)


def data_frame(table: Mapping[str, Any]) -> Any:
    try:
        import pandas
    except ImportError:
        raise ImportError("to_pandas needs pandas: pip install pandas") from None
    return pandas.DataFrame(dict(table))

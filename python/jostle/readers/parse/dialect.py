"""Find a text table's delimiter, decimal mark and header from its first lines."""

import re
from itertools import chain
from typing import NamedTuple

from jostle.readers.parse import header_lines, named_values
from jostle.readers.parse.header_lines import count_values, header_cells, split

_COMMENT = re.compile(r"(;|//|%) ?[^\W\d]")
_GROUPED = re.compile(r"[-−+]?[1-9]\d{0,2}([.,])\d{3}")  # 1,234 may be 1234 or 1.234.
_LAST_MARK = re.compile(r"[-−+]?[\d.,' ]*([.,])\d+(?:[eE][-+]?\d+)?")
_MISSING = ("", "nan", "na", "n/a", "null", "none")


class Dialect(NamedTuple):
    """The way in which a text table is written."""

    delimiter: str
    decimal: str  # empty if the first lines do not tell
    header: tuple[str, ...]
    first_row: list[str]
    first_line: int  # the number of lines before the data
    comment: str = ""  # a mark that starts a comment line, besides #
    ends_in_semicolon: bool = False
    prefixes: tuple[str, ...] = ()  # names that stand before the values in every row

    def normalise(self, lines: memoryview) -> memoryview:
        """Return the lines in the form that the core's parser takes."""
        if self.comment:
            lines = memoryview(re.sub(b"(?m)^" + self.comment.encode(), b"#", lines))
        if self.ends_in_semicolon:  # If a line end was lost, two rows are on one line.
            lines = memoryview(re.sub(rb";[ \r]*\n?", b"\n", lines))
        if self.prefixes:
            lines = memoryview(named_values.remove_prefixes(self.prefixes, lines))
        return lines


def _is_blank(line: str) -> bool:
    return not line.strip(' \t\r,;|"')


def _likeliest_delimiter(lines: list[str]) -> str:
    """Return the delimiter that splits the last lines into the most numbers and times."""

    def score(delimiter: str) -> float:
        rows = [split(line, delimiter) for line in lines[-12:]]
        return sum(count_values(row) ** 2 / len(row) for row in rows if row)

    best = max(header_lines.DELIMITERS, key=score)
    # If tabs were read as spaces, the two tabs around an empty cell would become one.
    tabs = {line.count("\t") for line in (lines[0], *lines[-12:])}
    if best != " " or len(tabs) > 1 or tabs == {0}:
        return best
    same_values = count_values(split(lines[-1], "\t")) == count_values(split(lines[-1], " "))
    return "\t" if same_values else " "


def _decimal_mark(rows: list[list[str]]) -> str:
    """Return the decimal mark that most cells have, or an empty text if no cell shows it."""
    marks = []
    for cell in chain.from_iterable(rows):
        match = _LAST_MARK.fullmatch(cell)
        if match and not _GROUPED.fullmatch(cell) and cell.count(match[1]) == 1:
            marks.append(match[1])
    return max(".,", key=marks.count) if marks else ""


def _ends_in_semicolons(lines: list[str]) -> bool:
    """Return whether most of the last lines have commas between cells, and end in a semicolon."""
    last = [line.rstrip() for line in lines[-12:] if line.strip()]
    closed = (line.find(";") == len(line) - 1 and line.count(",") > 2 for line in last)
    return sum(closed) > 0.7 * len(last)


def _is_like_next_rows(row: list[str], following: list[str], delimiter: str) -> bool:
    """Return whether a row with numbers is data, judged by the lines that follow it.

    A title may hold numbers too, but it has words, and fewer numbers than a row of data.
    """
    rows = [split(line, delimiter) for line in following if not _is_blank(line)][:3]
    if not rows:
        return True
    counts = [count_values(cells) for cells in rows]
    # A GPS receiver's first fix has no speed or direction yet.
    missing = sum(cell.lower() in _MISSING for cell in row) if len(row) == len(rows[0]) else 0
    values = count_values(row)
    only_values = values + missing == len(row)
    return max(counts) >= 3 and (values >= min(counts) - 1 or only_values)


def _named_rows_dialect(
    lines: list[str], first: int, delimiter: str, row: named_values.NamedRow
) -> Dialect:
    """Return the dialect of rows that name their own values, from the line `first` on."""
    texts = lines[first : first + 12]
    if row.prefixes:
        texts = [named_values.remove_prefixes(row.prefixes, t.encode()).decode() for t in texts]
    rows = [split(text, delimiter) for text in texts]
    decimal = "." if delimiter == "," else _decimal_mark(rows)
    return Dialect(delimiter, decimal, row.header, rows[0], first, prefixes=row.prefixes)


def _find_data(
    lines: list[str], delimiter: str, header_line: int | None
) -> tuple[int, list[str], bool]:
    """Return the number of the first line of data, the header, and whether that is a comment.

    `header_line` is the number of the line that names three axes, if there is one. Otherwise the
    last line above the data is taken as the header. Without data, the number is `len(lines)`.
    """
    header: list[str] = []
    header_is_comment = False
    if header_line is not None:
        header = header_cells(lines[header_line], delimiter)
        if header_line > 0 and delimiter != " ":
            upper = header_cells(lines[header_line - 1], delimiter)
            header = header_lines.with_upper_row(header, upper)
    names_axes = header_line is not None
    for number in range(0 if header_line is None else header_line + 1, len(lines)):
        line = lines[number]
        if _is_blank(line):
            continue
        comment = header_lines.is_comment(line, delimiter)
        row = header_cells(line, delimiter) if comment else split(line, delimiter)
        if not comment and count_values(row) >= (1 if names_axes else 3):
            if names_axes or _is_like_next_rows(row, lines[number + 1 : number + 9], delimiter):
                return number, header, header_is_comment
            row = []
        if header and header_lines.is_row_of_units(row) and (len(row) > 2 or not comment):
            header = header_lines.with_units(header, row)
        elif not names_axes:
            header, header_is_comment = row, comment
        elif not comment and not header[0] and len(row) > 1 and header_lines.filled_width(row) == 1:
            header[0] = row[0]  # Below several header rows, pandas names the index in one more.
    return len(lines), header, header_is_comment


def _has_unnamed_row_numbers(header: list[str], rows: list[list[str]]) -> bool:
    """Return whether the rows start with a number that has no header cell, as in R and pandas."""
    rows = [row for row in rows if any(row)]
    if len(rows) < 3 or not all(len(row) == len(header) + 1 and row[-1] for row in rows):
        return False
    numbers = [str(number) for number in range(len(rows) + 1)]
    return [row[0] for row in rows] in (numbers[:-1], numbers[1:])  # They count from 0 or from 1.


def sniff(lines: list[str]) -> Dialect:
    """Return the dialect of a table that starts with these lines."""
    semicolons = _ends_in_semicolons(lines)
    if semicolons:
        lines = [line.partition(";")[0] for line in lines]
    header_line, delimiter = header_lines.find_axis_header(lines) or (None, "")
    named_rows = named_values.find_named_rows(lines)
    if named_rows and (header_line is None or header_line >= named_rows[0]):
        return _named_rows_dialect(lines, *named_rows)._replace(ends_in_semicolon=semicolons)
    delimiter = delimiter or _likeliest_delimiter(lines[: 2 * header_lines.MOST_TITLE_LINES])
    first, header, is_comment = _find_data(lines, delimiter, header_line)
    if first == len(lines):
        return Dialect(delimiter, "", tuple(header), [], first)

    rows = [split(line, delimiter) for line in lines[first : first + 12]]
    if header_line is None and header_lines.is_title(header, is_comment, rows[0], delimiter):
        header = [""] * max(len(row) for row in rows)
    if _has_unnamed_row_numbers(header, rows):
        header = ["", *header]
    decimal = _decimal_mark(rows)
    if not decimal and delimiter == "," and '"' not in lines[first]:
        decimal = "."
    match = _COMMENT.match(lines[0])
    comment = match[1] if match and match[1] != delimiter else ""
    return Dialect(delimiter, decimal, tuple(header), rows[0], first, comment, semicolons)

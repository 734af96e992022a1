"""Finds a text table's delimiter, decimal mark and header from its first lines."""

import re
from typing import NamedTuple

from jostle.readers.parse import named_values
from jostle.readers.parse.header_lines import (
    DELIMITERS,
    MOST_TITLE_LINES,
    count_values,
    header_cells,
    is_remark,
    is_row_of_units,
    is_title,
    named_header,
    split,
    width,
    with_units,
    with_upper_row,
)

_COMMENT = re.compile(r"(;|//|%) ?[^\W\d]")
_GROUPED = re.compile(r"[-−+]?[1-9]\d{0,2}([.,])\d{3}")  # a thousand, or one and a bit
_LAST_MARK = re.compile(r"[-−+]?[\d.,' ]*([.,])\d+(?:[eE][-+]?\d+)?")
_MISSING = ("", "nan", "na", "n/a", "null", "none")


class Dialect(NamedTuple):
    delimiter: str
    decimal: str  # empty if the first lines do not tell
    header: tuple[str, ...]
    first_row: list[str]
    first_line: int  # the number of lines before the data
    comment: str = ""  # starts a line of remarks, as # does
    closer: bool = False  # each row ends in a semicolon
    prefixes: tuple[str, ...] = ()  # names that stand before the values in every row

    def plain(self, lines: memoryview) -> memoryview:
        """The lines as the core's parser takes them."""
        if self.comment:
            lines = memoryview(re.sub(b"(?m)^" + self.comment.encode(), b"#", lines))
        if self.closer:  # a lost line end leaves two rows on one line
            lines = memoryview(re.sub(rb";[ \r]*\n?", b"\n", lines))
        if self.prefixes:
            lines = memoryview(named_values.without(self.prefixes, lines))
        return lines


def _is_blank(line: str) -> bool:
    return not line.strip(' \t\r,;|"')


def _likeliest_delimiter(lines: list[str]) -> str:
    def score(delimiter: str) -> float:
        rows = [split(line, delimiter) for line in lines[-12:]]
        return sum(count_values(row) ** 2 / len(row) for row in rows if row)

    best = max(DELIMITERS, key=score)
    # Read as spaces, the tabs around an empty cell would become one.
    tabs = {line.count("\t") for line in (lines[0], *lines[-12:])}
    by_tabs, by_spaces = (count_values(split(lines[-1], each)) for each in "\t ")
    return "\t" if best == " " and len(tabs) == 1 and tabs != {0} and by_tabs == by_spaces else best


def _decimal_mark(rows: list[list[str]]) -> str:
    marks = [
        found[1]
        for row in rows
        for cell in row
        if (found := _LAST_MARK.fullmatch(cell))
        and not _GROUPED.fullmatch(cell)
        and cell.count(found[1]) == 1
    ]
    return max(".,", key=marks.count) if marks else ""


def _ends_in_semicolons(lines: list[str]) -> bool:
    last = [line.rstrip() for line in lines[-12:] if line.strip()]
    closed = (line.find(";") == len(line) - 1 and line.count(",") > 2 for line in last)
    return sum(closed) > 0.7 * len(last)


def _like_the_next(row: list[str], following: list[str], delimiter: str) -> bool:
    """A title may hold numbers too, but it has words, and fewer numbers than the samples."""
    rows = [split(line, delimiter) for line in following if not _is_blank(line)][:3]
    if not rows:
        return True
    counts = [count_values(each) for each in rows]
    # A receiver's first fix has no speed or direction yet.
    missing = sum(cell.lower() in _MISSING for cell in row) if len(row) == len(rows[0]) else 0
    values = count_values(row)
    only_values = values + missing == len(row)
    return max(counts) >= 3 and (values >= min(counts) - 1 or only_values)


def _of_named_rows(
    lines: list[str], number: int, delimiter: str, row: named_values.NamedRow, closer: bool
) -> Dialect:
    texts = lines[number : number + 12]
    if row.prefixes:
        texts = [named_values.without(row.prefixes, text.encode()).decode() for text in texts]
    rows = [split(text, delimiter) for text in texts]
    decimal = "." if delimiter == "," else _decimal_mark(rows)
    return Dialect(delimiter, decimal, row.header, rows[0], number, "", closer, row.prefixes)


def sniff(lines: list[str]) -> Dialect:
    if closer := _ends_in_semicolons(lines):
        lines = [line.partition(";")[0] for line in lines]
    named = named_header(lines)
    if (own := named_values.named_rows(lines)) and (not named or named[0] >= own[0]):
        return _of_named_rows(lines, *own, closer)
    delimiter = named[1] if named else _likeliest_delimiter(lines[: 2 * MOST_TITLE_LINES])
    found = _COMMENT.match(lines[0])
    comment = found[1] if found and found[1] != delimiter else ""
    header = header_cells(lines[named[0]], delimiter) if named else []
    if named and named[0] and delimiter != " ":
        header = with_upper_row(header, header_cells(lines[named[0] - 1], delimiter))
    remarked = False  # the header is in a remark
    for number in range(named[0] + 1 if named else 0, len(lines)):
        line = lines[number]
        if _is_blank(line):
            continue
        remark = is_remark(line, delimiter)
        row = header_cells(line, delimiter) if remark else split(line, delimiter)
        if not remark and count_values(row) >= (1 if named else 3):
            if named or _like_the_next(row, lines[number + 1 : number + 9], delimiter):
                break
            row = []
        if header and is_row_of_units(row) and (len(row) > 2 or not remark):
            header = with_units(header, row)
        elif named and not remark and not header[0] and width(row) == 1 < len(row):
            header[0] = row[0]  # below several header rows, pandas names the index in one more
        elif not named:
            header, remarked = row, remark
    else:
        return Dialect(delimiter, "", tuple(header), [], len(lines))

    rows = [split(line, delimiter) for line in lines[number : number + 12]]
    if not named and is_title(header, remarked, row, delimiter):
        header = [""] * max(len(cells) for cells in rows)
    decimal = _decimal_mark(rows)
    if not decimal and delimiter == "," and '"' not in line:
        decimal = "."
    # R and pandas may leave the row names' column without a header cell.
    if all(len(cells) == len(header) + 1 and cells[-1] for cells in rows if any(cells)):
        counted = [cells[0] for cells in rows if any(cells)]
        if len(counted) > 2 and counted in (
            [str(i + k) for i in range(len(counted))] for k in (0, 1)
        ):
            header = ["", *header]
    return Dialect(delimiter, decimal, tuple(header), row, number, comment, closer)

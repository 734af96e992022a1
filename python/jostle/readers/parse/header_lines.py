"""Find the header among the first lines of a text table, and read the names in it."""

import csv
import re
from itertools import islice

from jostle import _core
from jostle.readers import names, words

DELIMITERS = (",", ";", "\t", "|", " ")
MOST_TITLE_LINES = 200
LONGEST_SNIFFED = 1 << 16  # characters. The csv module refuses a cell that is twice as long.
# This is a spreadsheet's failed formula in the first column. The core takes it for a comment.
FAILED_CELL = r"#(?:N/A|[A-Z/0]{3,8}[!?])(?=[,;|\t])"

_CAPTION = re.compile(
    r"^\W*(?:(?:data|file|row|line)[ _]?)?(?:headers?|columns?|fields|format) *[:,=]\s*",
    re.IGNORECASE,
)
_TYPED_NAME = re.compile(r"%[a-z]+\((\w+)\)")  # as in %float(RawAccelX)
_PROSE = re.compile(r"[:=] *(?:\w|$)|^\W*\d|\w \d+$|\w\.$|(?:\w+ +){4}\w")


def split(line: str, delimiter: str) -> list[str]:
    """Split a line into cells, without the spaces and quotes around them."""
    line = line[:LONGEST_SNIFFED].replace("\r", "").replace("\0", "").strip(" ")
    if delimiter == " ":
        line = " ".join(line.split())
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def count_values(cells: list[str]) -> int:
    """Return the number of cells that hold a number or a time."""
    return sum(bool(_core.cell_form(cell)) for cell in cells)


def filled_width(cells: list[str]) -> int:
    """Return the number of cells, without the empty ones at the end."""
    return max((index + 1 for index, cell in enumerate(cells) if cell), default=0)


def _padded(cells: list[str], length: int) -> list[str]:
    """Return exactly `length` cells, by cutting the row or by adding empty cells."""
    return (cells + [""] * length)[:length]


def is_comment(line: str, delimiter: str) -> bool:
    """Return whether a line starts with one of the usual marks for a comment."""
    if re.match(FAILED_CELL, line):
        return False
    marks = ("#", "%", "//")
    return line.lstrip(" ").startswith(marks) or (line.startswith(";") and delimiter != ";")


def header_cells(line: str, delimiter: str) -> list[str]:
    """Split a header line. A comment first loses its mark and a caption such as "columns:"."""
    if is_comment(line, delimiter):
        line = _CAPTION.sub("", line.lstrip("#/; ") if "%" in line[1:] else line.lstrip("#%/; "))
        line, typed = _TYPED_NAME.subn(r"\1", line)
        line = line.replace('"', "") if typed else line.lstrip("% ")
    if delimiter == " ":  # A unit belongs to the name before it.
        line = re.sub(r"(?<=\w) (?=[(\[][^ ]*[)\]](?:\s|$))", "", line)
    return split(line, delimiter)


def _fits_rows(header: list[str], comment: bool, rows: list[list[str]], delimiter: str) -> bool:
    """Return whether a line that names three axes is the header of the rows below it.

    A sentence may mention x, y and z too, but it does not have a word for each column. `comment`
    says whether the line is a comment.
    """
    if comment and any(names.triples(tuple(row)) for row in rows if not count_values(row)):
        return False  # A header that is not a comment follows.
    rows = [row for row in rows if len(row) >= 3 and count_values(row)]
    if not rows:
        return False
    if delimiter == " " and comment and any(cell.endswith((":", ".")) for cell in header):
        return False
    if delimiter == " ":  # A date and its time are two cells, and row names may have no header.
        extra_cells = (0,) if comment else (0, 1)
        return any(filled_width(row) - filled_width(header) in extra_cells for row in rows)
    return not comment or any(
        filled_width(row) <= filled_width(header) <= len(row) + 1 for row in rows
    )


def find_axis_header(lines: list[str]) -> tuple[int, str] | None:
    """Return the number and delimiter of the first line that names three axes above rows of values.

    If there is none, a line above rows that hold only one value, such as a time, is accepted.
    """
    fallback = None
    for number, line in enumerate(lines[:MOST_TITLE_LINES]):
        if not all(axis in line.lower() for axis in "xyz"):
            continue
        for delimiter in [*sorted(DELIMITERS[:-1], key=line.count, reverse=True), " "]:
            header = header_cells(line, delimiter)
            if not names.triples(tuple(header)):
                continue
            below = filter(str.strip, lines[number + 1 : number + MOST_TITLE_LINES])
            data_lines = (text for text in below if not is_comment(text, delimiter))
            rows = [split(text, delimiter) for text in islice(data_lines, 5)]
            comment = is_comment(line, delimiter)
            if not any(map(any, rows)) or _fits_rows(header, comment, rows, delimiter):
                return number, delimiter
            if not fallback and all(len(row) == count_values(row) == 1 for row in rows):
                fallback = number, delimiter
    return fallback


def _sensor_names(upper: list[str], header: list[str]) -> dict[int, str]:
    """Return, for each column that is named only by its axis, the one name above its triple."""
    sensor_names: dict[int, str] = {}
    for triple in names.triples(tuple(header)):
        above = {upper[index] for index in triple.columns} - {""}
        if not triple.subject and len(above) == 1:
            sensor_names |= dict.fromkeys(triple.columns, above.pop())
    return sensor_names


def with_upper_row(header: list[str], upper: list[str]) -> list[str]:
    """Join a header of two rows, whose upper one names the sensors and whose lower one the axes.

    >>> with_upper_row(["ms", "X", "Y", "Z", "X", "Y", "Z"], ["Time", "Acc", "", "", "Gyro"])
    ['Time (ms)', 'Acc X', 'Acc Y', 'Acc Z', 'Gyro X', 'Gyro Y', 'Gyro Z']
    """
    if count_values(upper) or filled_width(upper) > len(header):
        return header
    upper = _padded(upper, len(header))
    groups = _sensor_names(upper, header)
    sensors = [name for name in groups.values() if words.role(names.bare_key(name))]
    # A title may name a sensor too, but it does not fit the columns in any of these ways.
    several = len(set(groups.values())) > 1
    repeated = all(upper[index] for index in groups)
    names_the_time = any(
        not header[index] or names.unit_named(header[index]) for index in names.time_columns(upper)
    )
    if not (sensors or names_the_time) or not (several or repeated or names_the_time):
        return header
    joined = []
    for index, (above, name) in enumerate(zip(upper, header, strict=True)):
        if index in groups:
            joined.append(f"{groups[index]} {name}")
        elif above and names.unit_named(name):
            joined.append(f"{above} ({name.strip('()[]')})")
        else:
            joined.append(name or above)
    return joined


def is_title(cells: list[str], comment: bool, row: list[str], delimiter: str) -> bool:
    """Return whether the last line above the data is a title, and not a header.

    That line has the `cells`, and names no axes. `row` is the first row of data.
    """
    if len(cells) < count_values(row):
        return True
    if not (comment or delimiter == " "):
        return False
    prose = any(_PROSE.search(names.split_unit(cell)[0]) for cell in cells)
    return prose or filled_width(cells) > len(row)


def is_row_of_units(row: list[str]) -> bool:
    """Return whether at least half of a row's filled cells are units."""
    filled = [cell for cell in row if cell]
    return 2 * sum(bool(names.unit_named(cell)) for cell in filled) >= max(len(filled), 2)


def with_units(header: list[str], row: list[str]) -> list[str]:
    """Return the header with the units from `row` added to its names."""
    return [
        f"{name} ({unit.strip('()[]')})" if names.unit_named(unit) else name
        for name, unit in zip(header, _padded(row, len(header)), strict=True)
    ]

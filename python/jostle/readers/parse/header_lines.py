"""Which of a text table's first lines is its header, and what that names."""

import csv
import re

from jostle import _core
from jostle.readers import names, words

DELIMITERS = (",", ";", "\t", "|", " ")
MOST_TITLE_LINES = 200
LONGEST_SNIFFED = 1 << 16  # characters; the csv module refuses cells twice as long
# A spreadsheet's failed formula in the first column, which the core would take for a remark.
FAILED_CELL = r"#(?:N/A|[A-Z/0]{3,8}[!?])(?=[,;|\t])"

_CAPTION = re.compile(
    r"^\W*(?:(?:data|file|row|line)[ _]?)?(?:headers?|columns?|fields|format) *[:,=]\s*",
    re.IGNORECASE,
)
_TYPED_NAME = re.compile(r"%[a-z]+\((\w+)\)")  # as in %float(RawAccelX)
_PROSE = re.compile(r"[:=] *(?:\w|$)|^\W*\d|\w \d+$|\w\.$|(?:\w+ +){4}\w")


def split(line: str, delimiter: str) -> list[str]:
    line = line[:LONGEST_SNIFFED].replace("\r", "").replace("\0", "").strip(" ")
    if delimiter == " ":
        line = " ".join(line.split())
    return [
        cell.strip()
        for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    ]


def count_values(cells: list[str]) -> int:
    return sum(bool(_core.cell_form(cell)) for cell in cells)


def width(cells: list[str]) -> int:
    """Without the empty cells at the end."""
    return max((index + 1 for index, cell in enumerate(cells) if cell), default=0)


def is_remark(line: str, delimiter: str) -> bool:
    if re.match(FAILED_CELL, line):
        return False
    return line.lstrip(" ").startswith(("#", "%", "//")) or (line[:1] == ";" != delimiter)


def header_cells(line: str, delimiter: str) -> list[str]:
    if is_remark(line, delimiter):
        line = _CAPTION.sub("", line.lstrip("#/; ") if "%" in line[1:] else line.lstrip("#%/; "))
        line, typed = _TYPED_NAME.subn(r"\1", line)
        line = line.replace('"', "") if typed else line.lstrip("% ")
    if delimiter == " ":  # a unit belongs to the name before it
        line = re.sub(r"(?<=\w) (?=[(\[][^ ]*[)\]](?:\s|$))", "", line)
    return split(line, delimiter)


def _names_these(header: list[str], remark: bool, rows: list[list[str]], delimiter: str) -> bool:
    """A sentence may speak of x, y and z too, but it has not a word for each column."""
    if remark and any(names.triples(tuple(row)) for row in rows if not count_values(row)):
        return False  # a plain header follows
    if not (rows := [row for row in rows if len(row) >= 3 and count_values(row)]):
        return False
    if delimiter == " " and remark and any(cell.endswith((":", ".")) for cell in header):
        return False
    if delimiter == " ":  # a date and its time are two cells, and row names may have no header
        spare = (0,) if remark else (0, 1)
        return any(width(row) - width(header) in spare for row in rows)
    return not remark or any(width(row) <= width(header) <= len(row) + 1 for row in rows)


def named_header(lines: list[str]) -> tuple[int, str] | None:
    """The first line that names three axes above rows of values, and its delimiter."""
    above_times = None
    for number, line in enumerate(lines[:MOST_TITLE_LINES]):
        if not all(axis in line.lower() for axis in "xyz"):
            continue
        for delimiter in [*sorted(DELIMITERS[:-1], key=line.count, reverse=True), " "]:
            if not names.triples(tuple(header := header_cells(line, delimiter))):
                continue
            below = (
                row
                for row in lines[number + 1 : number + MOST_TITLE_LINES]
                if row.strip() and not is_remark(row, delimiter)
            )
            rows = [split(row, delimiter) for row, _ in zip(below, range(5), strict=False)]
            remark = is_remark(line, delimiter)
            if not any(map(any, rows)) or _names_these(header, remark, rows, delimiter):
                return number, delimiter
            if all(len(row) == count_values(row) == 1 for row in rows):
                above_times = above_times or (number, delimiter)
    return above_times


def _names_of_groups(upper: list[str], header: list[str]) -> dict[int, str]:
    """For each column of bare axes, the one name that stands above its three. It may span them."""
    found: dict[int, str] = {}
    for triple in names.triples(tuple(header)):
        above = {upper[index] for index in triple.columns} - {""}
        if not triple.subject and len(above) == 1:
            found |= dict.fromkeys(triple.columns, above.pop())
    return found


def with_upper_row(header: list[str], upper: list[str]) -> list[str]:
    """Joins a header of two rows, whose upper one names the sensors and whose lower one the axes.

    >>> with_upper_row(["ms", "X", "Y", "Z", "X", "Y", "Z"], ["Time", "Acc", "", "", "Gyro"])
    ['Time (ms)', 'Acc X', 'Acc Y', 'Acc Z', 'Gyro X', 'Gyro Y', 'Gyro Z']
    """
    if count_values(upper) or width(upper) > len(header):
        return header
    upper = [*upper, *[""] * len(header)][: len(header)]
    groups = _names_of_groups(upper, header)
    sensors = [name for name in groups.values() if words.role(names.bare_key(name))]
    # A title may name a sensor too, but it does not fit the columns in any of these ways.
    several = len(set(groups.values())) > 1
    repeated = all(upper[index] for index in groups)
    completes = any(
        not header[index] or names.unit_named(header[index]) for index in names.time_columns(upper)
    )
    if not (sensors or completes) or not (several or repeated or completes):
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


def is_title(cells: list[str], remark: bool, row: list[str], delimiter: str) -> bool:
    """Of the last line above the first `row`, if it names no axes."""
    if len(cells) < count_values(row):
        return True
    if not (remark or delimiter == " "):
        return False
    prose = any(_PROSE.search(names.split_unit(cell)[0]) for cell in cells)
    return prose or width(cells) > len(row)


def is_row_of_units(row: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    return 2 * sum(bool(names.unit_named(cell)) for cell in filled) >= max(len(filled), 2)


def with_units(header: list[str], row: list[str]) -> list[str]:
    units = [*row, *[""] * len(header)]
    return [
        f"{name} ({unit.strip('()[]')})" if names.unit_named(unit) else name
        for name, unit in zip(header, units, strict=False)
    ]

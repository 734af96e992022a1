"""Which option would really settle a table that cannot be read as it stands."""

from collections.abc import Sequence

from jostle.readers import names
from jostle.readers.infer.clock.offers import would_be_clock
from jostle.readers.infer.scales import whole_numbers
from jostle.readers.infer.survey import Survey, survey
from jostle.readers.options import ReadOptions
from jostle.readers.parse.header_lines import DELIMITERS, count_values, split
from jostle.readers.parse.table import Table
from jostle.readers.parse.text_table import TextTable

LEAST_COUNTS = 20  # no acceleration in g or m/s² is this large, and in whole numbers


def numbers(columns: Sequence[int]) -> str:
    """As --columns takes them."""
    return ",".join(str(index + 1) for index in columns)


def _clocks(table: Table, found: Survey) -> list[int]:
    """A distance and the rows' numbers run forward too, and are not offered."""
    return [index for index in found.clocks if would_be_clock(table, index)]


def _option(table: Table, found: Survey, axes: Sequence[int]) -> str:
    clock = [] if names.time_columns(table.header) else _clocks(table, found)[:1]
    return f"--columns {numbers([*clock, *axes])}"


def _numbers_in_a_row(table: Table) -> int:
    if table.first_row or not isinstance(table, TextTable):
        return count_values(table.first_row)
    lines = table.top_lines[-3:]
    return min(max(count_values(split(line, mark)) for mark in DELIMITERS) for line in lines)


def without_axes(table: Table) -> str:
    """The cause, for a table whose header names none."""
    if (count := _numbers_in_a_row(table)) < 3:
        if not count:
            return "it holds no motion samples"
        few = "one number" if count == 1 else "two numbers"
        return f"its rows hold only {few} each, and acceleration needs three axes"
    if not table.first_row:
        return "it holds no motion samples"
    found, named = survey(table), ", ".join(table.header)[:120]
    cause = (
        f"no acceleration axes were found among its columns ({named})"
        if any(table.header)
        else f"its {len(table.header)} columns have no names"
    )
    if held := found.holding_gravity()[:3]:
        shown = " and ".join(map(numbers, held))
        return f"{cause}; columns {shown} hold about 1 g, so try {_option(table, found, held[0])}"
    if len(found.signals) < 3 and len(table.header) - len(found.clocks) < 3:
        return f"{cause}, and there are too few beside the time for three axes"
    return f"{cause}; name the axes with --columns"


def gravity_elsewhere(table: Table, axes: Sequence[int]) -> str:
    """To be added to the refusal of `axes`."""
    found = survey(table)
    for columns in found.holding_gravity():
        if not set(columns) & set(axes):
            option = _option(table, found, columns)
            return f"; or, as columns {numbers(columns)} hold about 1 g, try {option}"
    return ""


def without_clock(table: Table, axes: Sequence[int], options: ReadOptions) -> str:
    """To be added to the request for a rate."""
    found, advice = survey(table), ""
    taken = (*axes, *names.time_columns(table.header))
    spare = [index for index in _clocks(table, found) if index not in taken]
    if spare and len(options.columns or ()) < 4:
        shown, option = names.shown(table.header, spare[0]), numbers([spare[0], *axes])
        advice = f", or --columns {option} if {shown} is the time"
    if found.signals.keys() >= set(axes) and not (options.counts_per_g or options.units):
        values = found.values(tuple(axes))
        unnamed = not names.shared_unit(table.header, axes)
        if unnamed and whole_numbers(values) and abs(values).max(initial=0) > LEAST_COUNTS:
            advice += "; its whole numbers are raw counts, which also need --counts-per-g"
    return advice

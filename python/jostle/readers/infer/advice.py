"""This module finds the option that would let jostle read a table that it had to refuse."""

from collections.abc import Sequence

from jostle.readers import names
from jostle.readers.infer.clock.offers import would_be_clock
from jostle.readers.infer.counts import LEAST_COUNTS
from jostle.readers.infer.scales import whole_numbers
from jostle.readers.infer.survey import Survey, survey
from jostle.readers.options import ReadOptions
from jostle.readers.parse.header_lines import DELIMITERS, count_values, split
from jostle.readers.parse.table import Table
from jostle.readers.parse.text_table import TextTable


def format_columns(columns: Sequence[int]) -> str:
    """Format column indexes as --columns takes them, which is counted from 1."""
    return ",".join(str(index + 1) for index in columns)


def _likely_clocks(table: Table, contents: Survey) -> list[int]:
    """Return the columns to offer as the clock. Distances and row numbers are left out."""
    return [index for index in contents.clocks if would_be_clock(table, index)]


def _columns_option(table: Table, contents: Survey, axes: Sequence[int]) -> str:
    """Return the --columns option for these axes, with a clock if the header names none."""
    clock = [] if names.time_columns(table.header) else _likely_clocks(table, contents)[:1]
    return f"--columns {format_columns([*clock, *axes])}"


def _numbers_in_a_row(table: Table) -> int:
    """Count the numbers in the first row, or in the top lines if no row was recognised."""
    if table.first_row or not isinstance(table, TextTable):
        return count_values(table.first_row)
    lines = table.top_lines[-3:]
    return min(
        max(count_values(split(line, delimiter)) for delimiter in DELIMITERS) for line in lines
    )


def without_axes(table: Table) -> str:
    """Return the reason for refusing a table whose header names no axes."""
    count = _numbers_in_a_row(table)
    if count in (1, 2):
        few = "one number" if count == 1 else "two numbers"
        return f"its rows hold only {few} each, and acceleration needs three axes"
    if not count or not table.first_row:
        return "it holds no motion samples"
    cause = f"no acceleration axes were found among its columns ({', '.join(table.header)[:120]})"
    if not any(table.header):
        cause = f"its {len(table.header)} columns have no names"
    contents = survey(table)
    if candidates := contents.holding_gravity()[:3]:
        listed = " and ".join(map(format_columns, candidates))
        option = _columns_option(table, contents, candidates[0])
        return f"{cause}; columns {listed} hold about 1 g, so try {option}"
    if len(contents.signals) < 3 and len(table.header) - len(contents.clocks) < 3:
        return f"{cause}, and there are too few beside the time for three axes"
    return f"{cause}; name the axes with --columns"


def gravity_elsewhere(table: Table, axes: Sequence[int]) -> str:
    """Return advice to append to the refusal of `axes`, if other columns hold gravity."""
    contents = survey(table)
    for columns in contents.holding_gravity():
        if not set(columns) & set(axes):
            option = _columns_option(table, contents, columns)
            return f"; or, as columns {format_columns(columns)} hold about 1 g, try {option}"
    return ""


def without_clock(table: Table, axes: Sequence[int], options: ReadOptions) -> str:
    """Return advice to append to the request for a sampling rate. It may be empty."""
    contents = survey(table)
    advice = ""
    taken = (*axes, *names.time_columns(table.header))
    spare = [index for index in _likely_clocks(table, contents) if index not in taken]
    if spare and len(options.columns or ()) < 4:
        column_name = table.describe_column(spare[0])
        advice = f", or --columns {format_columns([spare[0], *axes])} if {column_name} is the time"
    if contents.signals.keys() >= set(axes) and not (options.counts_per_g or options.units):
        values = contents.values(tuple(axes))
        no_unit = not names.shared_unit(table.header, axes)
        if no_unit and whole_numbers(values) and abs(values).max(initial=0) > LEAST_COUNTS:
            advice += "; its whole numbers are raw counts, which also need --counts-per-g"
    return advice

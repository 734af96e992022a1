"""This module chooses which of a table's time columns is the clock of a sensor."""

import re
from typing import NamedTuple

import numpy as np

from jostle import _core
from jostle.base.types import Floats
from jostle.readers import names, words
from jostle.readers.infer.evidence import Case
from jostle.readers.infer.sensor import Axes, Channel
from jostle.readers.parse.table import HEAD_ROWS, Form, Table

MOST_COMPARED = 6  # At most this many time columns are compared.
SECONDS_IN = {"h": 3600, "min": 60, "s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
_TIME_WORD = re.compile(r"(?:time|stamp|ts$|t$).*")


class TimeColumn(NamedTuple):
    """The column that gives a sensor's times.

    Attributes
    ----------
    column
        The index of the column.
    source
        The evidence for choosing it.
    others
        The other time columns, which may show the date or the unit.
    parts
        The columns to add to it, such as milliseconds, each with the seconds in its unit.
    own
        The column belongs to this sensor, and other sensors of the table have other clocks.
    """

    column: int
    source: str
    others: tuple[int, ...] = ()
    parts: tuple[tuple[int, float], ...] = ()
    own: bool = False


def first_times(table: Table, column: int, case: Case) -> tuple[Floats, Form]:
    """Return the first times of a column, counted from the first of them, and their form."""
    cells = table.head().read([("clock", [column])], case.day_first, lenient=True)
    clock = cells.groups[0][:HEAD_ROWS]
    known = clock[np.isfinite(clock[:, 0])]
    return (clock - known[:1]).sum(axis=1) if len(known) else clock[:, 0], cells.form


def time_columns(table: Table, case: Case) -> list[int]:
    """Return the columns that are named as times or hold dates, with the likeliest clock first."""
    forms = [_core.cell_form(cell) or 0 for cell in table.first_row[: len(table.header)]]
    dated = [index for index, form in enumerate(forms) if form & ~Form.NUMBER]

    def rank(index: int) -> tuple[int, ...]:
        """Return a sort key in which False is better, and the earlier items weigh more."""
        name, unit = names.split_unit(table.header[index])
        cell = table.first_cell(index)
        return (
            names.key(name) not in (case.app.elapsed, case.app.clock),
            _core.cell_form(cell) is None,
            index in dated and ":" not in cell,  # It is a date without a time.
            index in dated,
            names.key(name) not in ("time", "timestamp", "t"),
            not unit,
            index,
        )

    return sorted({*names.time_columns(table.header), *dated}, key=rank)


def _owner(name: str) -> str:
    """Return the sensor's part of a time column's name, such as "gyro" in gyroTimestamp."""
    return _TIME_WORD.sub("", names.bare_key(name), count=1)


def _belongs_to(owner: str, channel: Channel) -> bool:
    """Return whether the sensor in a time column's name is that of the channel."""
    if len(owner) < 3 or not channel.subject:
        return False
    return channel.subject.startswith(owner) or owner.startswith(channel.subject)


def _is_another_sensors(name: str, axes: Axes) -> bool:
    """Return whether a time column is named after one sensor, so that others cannot share it."""
    owner = _owner(name)
    kinds = {word.kind for word in words.sensor_words(owner)} - {"filler"}
    return bool(kinds - {"accel"}) or any(_belongs_to(owner, other) for other in axes.channels)


def _time_parts(header: tuple[str, ...]) -> dict[str, int]:
    """Return the columns whose names end in a unit of time, by that unit."""
    columns = {}
    for index, name in enumerate(header):
        parts = names.words_of(name)
        if len(parts) == 1 or (parts and len(parts[-1]) > 1):
            columns[names.unit_named(parts[-1]) or ""] = index
    return columns


def _with_parts(table: Table, clock: TimeColumn, case: Case) -> TimeColumn:
    """Return the clock with the hours, minutes or fractions of a second from other columns.

    Such parts restart: a fraction does with each second, and the seconds do with each minute.
    """
    units = _time_parts(table.header)
    fine = [unit for unit in ("ms", "us", "ns") if unit in units]
    coarse = [unit for unit in ("h", "min") if unit in units and "s" in units]
    if not fine and "min" not in coarse:
        return clock
    added = [*coarse, *fine[-1:]]
    candidates = [units["s"]] if "s" in units else [clock.column, *clock.others]
    for column in candidates:
        parts = [(units[unit], SECONDS_IN[unit]) for unit in added if units[unit] != column]
        seconds = first_times(table, column, case)[0]
        terms = [first_times(table, index, case)[0] * size for index, size in parts]
        restarts = any((np.diff(term) < 0).any() for term in (seconds, *terms))
        steps = np.diff(sum(terms, seconds))
        is_clock = len(steps) and np.mean(steps >= 0) > 0.98 and np.median(steps) < 1
        if parts and is_clock and (restarts or "min" in units):
            listed = " and ".join(repr(table.header[index]) for index, _ in parts)
            others = [i for i in (clock.column, *clock.others) if i not in (column, *dict(parts))]
            return TimeColumn(column, f"its name, with {listed} added", tuple(others), tuple(parts))
    return clock


def _best_clock(table: Table, columns: list[int], case: Case) -> tuple[int, str]:
    """Return the time column that best tells the samples apart, and the evidence for it.

    The time at which samples reached a phone is far less even than the sensor's own time, so a
    column with even time steps beats one with very uneven ones.
    """
    steps = {i: np.diff(first_times(table, i, case)[0]) for i in columns[:MOST_COMPARED]}
    forward = [i for i in steps if np.count_nonzero(steps[i] < 0) < 0.2 * len(steps[i])]
    rises = {index: np.count_nonzero(steps[index] > 0) for index in forward}
    if not any(rises.values()):
        return columns[0], "its name"
    finest = [index for index in rises if rises[index] >= 0.9 * max(rises.values())]

    def jitter(index: int) -> float:
        """Return the spread of a column's time steps, relative to their median."""
        low, middle, high = np.quantile(steps[index][steps[index] > 0], [0.1, 0.5, 0.9])
        return float((high - low) / middle)

    even = [index for index in finest if jitter(index) < 0.1 and np.nanmedian(steps[index]) != 1]
    if even and jitter(finest[0]) > 1.5:
        return even[0], "its even steps"
    return finest[0], "its name" if finest[0] == columns[0] else "how it tells samples apart"


def _stands_still_with(channel: Channel, column: int, table: Table, case: Case) -> bool:
    """Return whether the time repeats only where the axes do, as in joined and filled tables."""
    steps = np.diff(first_times(table, column, case)[0])
    if not (steps == 0).any():
        return False
    values = table.head().read([("number", channel.columns)], lenient=True).groups[0]
    changed = np.abs(np.diff(values[: len(steps) + 1], axis=0)).sum(axis=1) > 0
    rises = np.count_nonzero(steps > 0)
    return bool(not changed[steps == 0].any() and 2 * changed.sum() > rises > 0)


def clock_for(channel: Channel, axes: Axes, table: Table, case: Case) -> TimeColumn | None:
    """Choose the clock for one of the channels of `axes`. Return None if the table has no times."""
    taken = {index for other in axes.channels for index in other.columns}
    columns = [index for index in time_columns(table, case) if index not in taken]
    if axes.time is not None:
        source = "--columns" if case.options.columns else "its place before the axes"
        return TimeColumn(
            axes.time, source, tuple(index for index in columns if index != axes.time)
        )
    if not columns:
        return None
    if names.bare_key(table.header[columns[0]]) in (case.app.elapsed, case.app.clock):
        return TimeColumn(columns[0], f"what {case.app.name} writes", tuple(columns[1:]))
    own = [index for index in columns if _belongs_to(_owner(table.header[index]), channel)]
    shared = [index for index in columns if not _is_another_sensors(table.header[index], axes)]
    same_name = [index for index in shared if table.header[index] == table.header[shared[0]]]
    if own:
        return TimeColumn(own[0], "the sensor in its name", tuple(shared), own=True)
    if len(same_name) > 1:  # Several tables stand side by side.
        before = [index for index in same_name if index < channel.columns[0]]
        return TimeColumn(max(before, default=same_name[0]), "its place before the axes")
    beside = channel.columns[0] - 1
    if beside in shared and shared[1:] and _stands_still_with(channel, beside, table, case):
        others = tuple(index for index in shared if index != beside)
        return TimeColumn(beside, "how it stands still with the axes", others, own=True)
    usable = shared or columns
    column, source = _best_clock(table, usable, case) if usable[1:] else (usable[0], "its name")
    if not table.header[column]:
        source = "the dates in it"
    others = tuple(index for index in usable if index != column)
    return _with_parts(table, TimeColumn(column, source, others), case)

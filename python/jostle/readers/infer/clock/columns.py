"""Which of a table's time columns gives a sensor's steps."""

import re
from typing import NamedTuple

import numpy as np

from jostle import _core
from jostle.base.types import Floats
from jostle.readers import names, words
from jostle.readers.infer.evidence import Case
from jostle.readers.infer.sensor import Axes, Channel
from jostle.readers.parse.table import HEAD_ROWS, Form, Table

MOST_COMPARED = 6  # time columns
SECONDS_IN = {"h": 3600, "min": 60, "s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}
_TIME_WORD = re.compile(r"(?:time|stamp|ts$|t$).*")


class Clock(NamedTuple):
    column: int
    source: str
    others: tuple[int, ...] = ()  # that may know the date or the unit
    parts: tuple[tuple[int, float], ...] = ()  # columns to add, with the seconds in their unit
    own: bool = False  # other sensors of the table have other clocks


def head_of(table: Table, column: int, case: Case) -> tuple[Floats, Form]:
    """The first cells of a time column, counted from the first one."""
    cells = table.head().read([("clock", [column])], case.day_first, lenient=True)
    clock = cells.groups[0][:HEAD_ROWS]
    known = clock[np.isfinite(clock[:, 0])]
    return (clock - known[:1]).sum(axis=1) if len(known) else clock[:, 0], cells.form


def time_columns(table: Table, case: Case) -> list[int]:
    """The likeliest clock first."""
    forms = [_core.cell_form(cell) or 0 for cell in table.first_row[: len(table.header)]]
    dated = [index for index, form in enumerate(forms) if form & ~Form.NUMBER]

    def rank(index: int) -> tuple[int, ...]:
        name, unit = names.split_unit(table.header[index])
        cell = table.first_row[index] if index < len(forms) else ""
        return (
            names.key(name) not in (case.app.elapsed, case.app.clock),
            _core.cell_form(cell) is None,
            index in dated and ":" not in cell,  # a date without its time
            index in dated,
            names.key(name) not in ("time", "timestamp", "t"),
            not unit,
            index,
        )

    return sorted({*names.time_columns(table.header), *dated}, key=rank)


def _owner(name: str) -> str:
    """The sensor in a name such as gyroTimestamp."""
    return _TIME_WORD.sub("", names.bare_key(name), count=1)


def _belongs_to(owner: str, channel: Channel) -> bool:
    if len(owner) < 3 or not channel.subject:
        return False
    return channel.subject.startswith(owner) or owner.startswith(channel.subject)


def _is_another_sensors(name: str, axes: Axes) -> bool:
    owner = _owner(name)
    kinds = {word.kind for word in words.sensor_words(owner)} - {"filler"}
    return bool(kinds - {"accel"}) or any(_belongs_to(owner, other) for other in axes.channels)


def _with_parts(table: Table, clock: Clock, case: Case) -> Clock:
    """Adds hours and minutes, or the fraction of a second, that stand in columns of their own."""
    last = {
        index: names.unit_named(found[-1])
        for index, name in enumerate(table.header)
        if (found := names.words_of(name)) and (len(found[-1]) > 1 or len(found) == 1)
    }
    units = {unit: index for index, unit in last.items() if unit in SECONDS_IN}
    fine = [(units[unit], SECONDS_IN[unit]) for unit in ("ms", "us", "ns") if unit in units][-1:]
    coarse = [(units[unit], SECONDS_IN[unit]) for unit in ("h", "min") if unit in units]
    whole = [units["s"]] if "s" in units else [clock.column, *clock.others]
    for column in whole if fine or ("s" in units and "min" in units) else ():
        parts = [part for part in (*coarse * ("s" in units), *fine) if part[0] != column]
        seconds = head_of(table, column, case)[0]
        added = [head_of(table, index, case)[0] * size for index, size in parts]
        # A fraction starts again whenever the seconds go up, and they with each minute.
        restarts = any((np.diff(each) < 0).any() for each in (seconds, *added))
        joined = np.diff(sum(added, seconds))
        is_clock = len(joined) and np.mean(joined >= 0) > 0.98 and np.median(joined) < 1
        if parts and is_clock and (restarts or "min" in units):
            shown = " and ".join(repr(table.header[index]) for index, _ in parts)
            others = [i for i in (clock.column, *clock.others) if i not in (column, *dict(parts))]
            return Clock(column, f"its name, with {shown} added", tuple(others), tuple(parts))
    return clock


def _most_telling(table: Table, columns: list[int], case: Case) -> tuple[int, str]:
    steps = {i: np.diff(head_of(table, i, case)[0]) for i in columns[:MOST_COMPARED]}
    apart = {
        index: np.count_nonzero(each > 0) if np.count_nonzero(each < 0) < 0.2 * len(each) else 0
        for index, each in steps.items()
    }
    telling = [index for index in steps if apart[index] >= 0.9 * max(apart.values())]
    if not max(apart.values()):
        return columns[0], "its name"

    def jitter(index: int) -> float:
        low, middle, high = np.quantile(steps[index][steps[index] > 0], [0.1, 0.5, 0.9])
        return float((high - low) / middle)

    # The time at which samples reached a phone is far less even than the sensor's own.
    even = [i for i in telling if jitter(i) < 0.1 and np.nanmedian(steps[i]) != 1]
    if even and jitter(telling[0]) > 1.5:
        return even[0], "its even steps"
    return telling[0], "its name" if telling[0] == columns[0] else "how it tells samples apart"


def _stands_still_with(channel: Channel, column: int, table: Table, case: Case) -> bool:
    """Whether the time repeats only where the axes do, as in tables that were joined and filled."""
    steps = np.diff(head_of(table, column, case)[0])
    if not (still := steps == 0).any():
        return False
    values = table.head().read([("number", channel.columns)], lenient=True).groups[0]
    changed = np.abs(np.diff(values[: len(steps) + 1], axis=0)).sum(axis=1) > 0
    return bool(not changed[still].any() and 2 * changed.sum() > np.count_nonzero(steps > 0) > 0)


def clock_for(channel: Channel, axes: Axes, table: Table, case: Case) -> Clock | None:
    taken = {index for each in axes.channels for index in each.columns}
    columns = [index for index in time_columns(table, case) if index not in taken]
    if axes.time is not None:
        source = "--columns" if case.options.columns else "its place before the axes"
        return Clock(axes.time, source, tuple(index for index in columns if index != axes.time))
    if not columns:
        return None
    if names.bare_key(table.header[columns[0]]) in (case.app.elapsed, case.app.clock):
        return Clock(columns[0], f"what {case.app.name} writes", tuple(columns[1:]))
    own = [index for index in columns if _belongs_to(_owner(table.header[index]), channel)]
    shared = [index for index in columns if not _is_another_sensors(table.header[index], axes)]
    twins = [index for index in shared if table.header[index] == table.header[shared[0]]]
    if own:
        return Clock(own[0], "the sensor in its name", tuple(shared), own=True)
    if len(twins) > 1:  # tables that stand side by side
        before = [index for index in twins if index < channel.columns[0]]
        return Clock(max(before, default=twins[0]), "its place before the axes")
    beside = channel.columns[0] - 1
    if beside in shared and shared[1:] and _stands_still_with(channel, beside, table, case):
        others = tuple(index for index in shared if index != beside)
        return Clock(beside, "how it stands still with the axes", others, own=True)
    usable = shared or columns
    column, source = _most_telling(table, usable, case) if usable[1:] else (usable[0], "its name")
    if not table.header[column]:
        source = "the dates in it"
    others = tuple(index for index in usable if index != column)
    return _with_parts(table, Clock(column, source, others), case)

"""Reads the sensors of one table as streams, in the file's own units."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from jostle.errors import InputError
from jostle.readers import names
from jostle.readers.discover.file_names import ACCELERATIONS
from jostle.readers.infer import advice
from jostle.readers.infer.clock import axis as clocks
from jostle.readers.infer.clock.columns import Clock, clock_for, time_columns
from jostle.readers.infer.counts import EPOCH_CAUSE, are_epoch_counts
from jostle.readers.infer.evidence import Case
from jostle.readers.infer.own_rows import own_rows, repeats_amid_motion, reported_rows
from jostle.readers.infer.sensor import Axes, Channel
from jostle.readers.infer.sorting import check_sorting
from jostle.readers.parse.table import Group, Table
from jostle.trip import Stream, UnreadColumns

PLAIN_COLUMNS = 5  # of one sensor: the time, three axes and their modulus


class Raw(NamedTuple):
    channel: Channel
    stream: Stream
    axis: clocks.Axis
    cut_short: bool


class NoSamplesError(InputError):
    """An export may hold such a table beside good ones."""


def _on_one_clock(
    table: Table, clock: Clock | None, channels: list[Channel], own: bool, case: Case, threads: int
) -> Iterator[Raw]:
    """`own` if other sensors of the table have other clocks."""
    groups: list[Group] = [("number", channel.columns) for channel in channels]
    if clock:
        elapsed = names.key(table.header[clock.column]) == case.app.elapsed
        groups.insert(0, ("number" if elapsed else "clock", [clock.column]))
    cells = table.read(groups, case.day_first, threads)
    values = cells.groups[-len(channels) :]
    if len(values[0]) < 2:
        raise NoSamplesError("it has fewer than two samples")
    if all(np.isnan(each[0]).all() and np.isnan(each).all() for each in values):
        raise NoSamplesError("its rows hold no values" + (", only times" if clock else ""))
    try:
        axis = (
            clocks.time_axis(table, clock, cells, case)
            if clock
            else clocks.without_clock(table, len(values[0]), case)
        )
    except clocks.NoClockError as error:
        if channels[0].role in ACCELERATIONS and are_epoch_counts(values[0]):
            raise NoSamplesError(EPOCH_CAUSE) from None
        more = advice.without_clock(table, channels[0].columns, case.options)
        raise InputError(f"{error}{more}") from None
    axis = axis._replace(column=table.header[clock.column]) if clock else axis
    time = case.stated.with_pauses(axis.time, float(axis.origin))
    holds = case.app.holds_values and (
        sum(map(bool, table.header)) > PLAIN_COLUMNS or repeats_amid_motion(values[0])
    )
    chosen = [reported_rows(time, each) for each in values] if own else own_rows(values, holds)
    if everywhere := [each for each, rows in zip(values, chosen, strict=True) if rows is None]:
        shared = clocks.apart(time, everywhere, case)
    for channel, each, rows in zip(channels, values, chosen, strict=True):
        if rows is None:
            stream = Stream(shared, each)
        else:
            stream = Stream(clocks.apart(time[rows], [each[rows]], case), each[rows])
            if holds and (held := len(rows) - len(stream.time)):
                case.quality.unread.append(f"{held} rows that only repeat {channel.role}")
        yield Raw(channel, stream, axis, cells.cut_short)


def raw_streams(
    table: Table, axes: Axes, wanted: list[Channel], case: Case, threads: int
) -> list[Raw]:
    """In the order of `wanted`, which are some of the table's `axes`."""
    clock_of = {channel: clock_for(channel, axes, table, case) for channel in wanted}
    used = {index for channel in wanted for index in channel.columns}
    for each in filter(None, clock_of.values()):
        used |= {each.column, *each.others, *dict(each.parts)}
    check_sorting(table, wanted[0], used | set(time_columns(table, case)), case)
    used |= set(table.sorted_by)
    if unread := [name for index, name in enumerate(table.header) if name and index not in used]:
        case.quality.unread.append(UnreadColumns.of(table.name, unread))

    found: dict[Channel, Raw] = {}
    for clock in dict.fromkeys(clock_of.values()):
        channels = [channel for channel in wanted if clock_of[channel] == clock]
        own = bool(clock and clock.own)
        found |= {
            raw.channel: raw for raw in _on_one_clock(table, clock, channels, own, case, threads)
        }
    return [found[channel] for channel in wanted]

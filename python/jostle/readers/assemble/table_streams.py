"""This module reads the sensors of one table as streams, in the file's own units."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from jostle.errors import InputError
from jostle.readers import names
from jostle.readers.discover.file_names import ACCELERATIONS
from jostle.readers.infer import advice
from jostle.readers.infer.clock import axis as clocks
from jostle.readers.infer.clock.columns import TimeColumn, clock_for, time_columns
from jostle.readers.infer.counts import EPOCH_CAUSE, are_epoch_counts
from jostle.readers.infer.evidence import Case
from jostle.readers.infer.own_rows import own_rows, repeats_amid_motion, reported_rows
from jostle.readers.infer.sensor import Axes, Channel
from jostle.readers.infer.sorting import check_sorting
from jostle.readers.parse.table import Group, Table
from jostle.trip import Stream, UnreadColumns

ONE_SENSOR_COLUMNS = 5  # These are the time, three axes and their modulus.


class RawStream(NamedTuple):
    """One sensor's samples as the table has them, before any repair or change of unit."""

    channel: Channel
    stream: Stream
    axis: clocks.Axis
    cut_short: bool  # An incomplete last row was left out.


class NoSamplesError(InputError):
    """A table holds no samples. An export may hold such a table beside good ones."""


class ShortTableError(NoSamplesError):
    """A table has fewer than two rows."""


def clock_group(table: Table, clock: TimeColumn, case: Case) -> Group:
    """Return how to read a time column. An app's column of elapsed time holds plain numbers."""
    is_elapsed = names.key(table.header[clock.column]) == case.app.elapsed
    return ("number" if is_elapsed else "clock"), [clock.column]


def _read_on_one_clock(
    table: Table, clock: TimeColumn | None, channels: list[Channel], case: Case, threads: int
) -> Iterator[RawStream]:
    """Yield the streams of channels that share this clock, or that all have no clock.

    In a table of several sensors, a row may be a sample of only some of them. Some apps fill the
    other cells with the last values, which are then left out.
    """
    groups: list[Group] = [("number", channel.columns) for channel in channels]
    if clock:
        groups.insert(0, clock_group(table, clock, case))
    cells = table.read(groups, case.day_first, threads)
    arrays = cells.groups[-len(channels) :]
    if len(arrays[0]) < 2:
        raise ShortTableError("it has fewer than two samples")
    # The test of the first row nearly always spares the test of all rows.
    if all(np.isnan(values[0]).all() and np.isnan(values).all() for values in arrays):
        raise NoSamplesError("its rows hold no values" + (", only times" if clock else ""))
    try:
        if clock:
            axis = clocks.time_axis(table, clock, cells, case)
            axis = axis._replace(column=table.header[clock.column])
        else:
            axis = clocks.without_clock(table, len(arrays[0]), case)
    except clocks.NoClockError as error:
        if channels[0].role in ACCELERATIONS and are_epoch_counts(arrays[0]):
            raise NoSamplesError(EPOCH_CAUSE) from None
        hint = advice.without_clock(table, channels[0].columns, case.options)
        raise InputError(f"{error}{hint}") from None
    time = case.stated.with_pauses(axis.time, float(axis.origin))
    several_sensors = sum(name != "" for name in table.header) > ONE_SENSOR_COLUMNS
    repeats = case.app.holds_values and (several_sensors or repeats_amid_motion(arrays[0]))
    if clock and clock.own:
        sample_rows = [reported_rows(time, values) for values in arrays]
    else:
        sample_rows = own_rows(arrays, repeats)
    # The rows are None for a sensor that has a sample in every row. Such sensors share their times.
    complete = [values for values, rows in zip(arrays, sample_rows, strict=True) if rows is None]
    shared_time = clocks.spread_shared_times(time, complete, case) if complete else time
    for channel, values, rows in zip(channels, arrays, sample_rows, strict=True):
        stream = Stream(shared_time, values)
        if rows is not None:
            stream = Stream(
                clocks.spread_shared_times(time[rows], [values[rows]], case), values[rows]
            )
            left_out = len(rows) - len(stream.time)
            if repeats and left_out:
                case.quality.unread.append(f"{left_out} rows that only repeat {channel.role}")
        yield RawStream(channel, stream, axis, cells.cut_short)


def raw_streams(
    table: Table, axes: Axes, wanted: list[Channel], case: Case, threads: int
) -> list[RawStream]:
    """Return a stream for each `wanted` channel of `axes`, and note the columns left unread."""
    clock_of = {channel: clock_for(channel, axes, table, case) for channel in wanted}
    used = {index for channel in wanted for index in channel.columns}
    for clock in clock_of.values():
        if clock:
            used |= {clock.column, *clock.others, *(column for column, _ in clock.parts)}
    check_sorting(table, wanted[0], used | set(time_columns(table, case)), case)
    used |= set(table.sorted_by)
    if unread := [name for index, name in enumerate(table.header) if name and index not in used]:
        case.quality.unread.append(UnreadColumns.of(table.name, unread))

    streams = {}
    for clock in dict.fromkeys(clock_of.values()):
        channels = [channel for channel in wanted if clock_of[channel] == clock]
        for raw in _read_on_one_clock(table, clock, channels, case, threads):
            streams[raw.channel] = raw
    return [streams[channel] for channel in wanted]

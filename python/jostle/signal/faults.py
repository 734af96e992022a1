"""The flags for a sensor that misbehaved: its rate changed, it froze or slept, or gave a spike."""

from collections.abc import Iterator
from math import ceil

import numpy as np

from jostle.base.flags.catalogue import Finding
from jostle.base.flags.records import Flag
from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.settings import Settings
from jostle.signal.held import rows_per_value
from jostle.signal.idle import idle_before, idle_rows
from jostle.signal.timing import Timing, changing_rate
from jostle.trip import Quality, Stream

LISTED = 3  # stretches or spikes that one flag names
FEWEST_REPEATS = 20  # a slow logger repeats fewer by chance
MARGIN = 0.5  # s beside a stretch that show whether the sensor was at rest
# From this resolution on, rest can hold every axis: 1/64 g does, and ActiGraph's 1/256 g does not.
# Gravity and attitude are estimates, which may well stand still.
COARSE = {"linear": 0.1, "total": 0.1, "gyro": 0.01}
GYRO_SPIKE = 0.3  # rad/s for each m/s² of the setting
FAULTS = (
    Finding.CHANGING_RATE,
    Finding.IDLE_SLEEP,
    Finding.HELD_VALUES,
    Finding.STUCK,
    Finding.SPIKES,
)


def flag_faults(faults: list[Flag], quality: Quality) -> None:
    """Replaces those that an archive brought along, which other settings may have found."""
    quality.flags[:] = [flag for flag in quality.records if flag.finding not in FAULTS]
    rates = [fault for fault in faults if fault.finding is Finding.CHANGING_RATE]
    # A phone slows every sensor at once, so one flag of the rate is enough.
    quality.extend(fault for fault in faults if fault not in rates[1:])


def find_faults(
    name: str, stream: Stream, steps: Timing, peak: float, settings: Settings, idle: Floats | None
) -> Iterator[Flag]:
    if name in ("linear", "total") and (rates := changing_rate(stream.time, steps, settings)):
        low, high = rates
        yield Flag.of(Finding.CHANGING_RATE, stream=name, low=low, high=high, mean=1 / steps.dt)
    if name not in COARSE:
        return
    if idle is not None and (rows := int(np.diff(idle_rows(stream.time, idle)).sum())):
        share = rows / len(stream.time)
        yield Flag.of(Finding.IDLE_SLEEP, stream=name, seconds=rows * steps.dt, share=share)
    if held := rows_per_value(stream.values):
        yield Flag.of(Finding.HELD_VALUES, stream=name, times=held, rate=1 / (held * steps.dt))
    yield from _stuck(name, stream, steps.dt, settings, idle)
    least = settings.spike * (GYRO_SPIKE if name == "gyro" else 1)
    if peak >= least:
        yield from _spikes(name, stream, least)


def _stuck(
    name: str, stream: Stream, dt: float, settings: Settings, idle: Floats | None
) -> Iterator[Flag]:
    time, values = stream
    least = max(FEWEST_REPEATS, ceil(min(settings.stuck / dt - 1e-3, len(time))))
    margin = max(5, round(min(MARGIN / dt, len(time))))
    by_axis: dict[int, list[tuple[int, int]]] = {}
    found = kernels.stuck_stretches(values, least, margin, COARSE[name])
    if found and len(asleep := idle_rows(time, idle)):
        ends = np.array(found)[:, 1:]
        measured = np.diff(ends - idle_before(asleep, ends))[:, 0]
        found = [stretch for stretch, rows in zip(found, measured, strict=True) if rows >= least]
    for axis, first, last in found:
        by_axis.setdefault(axis, []).append((first, last))
    for axis, runs in by_axis.items():
        spans = [(time[first], time[last - 1]) for first, last in runs]
        rows = sum(last - first for first, last in runs)
        yield Flag.of(
            Finding.STUCK,
            stream=name,
            span=(spans[0][0], spans[-1][1]),
            axis=axis,
            spans=spans[:LISTED],
            count=len(runs),
            seconds=rows * dt,
            always=rows == len(time) and len(runs) == 1,
        )


def _spikes(name: str, stream: Stream, least: float) -> Iterator[Flag]:
    time, values = stream
    rows, axes = divmod(kernels.spikes(values, least), 3)
    if len(rows):
        listed = zip(rows[:LISTED], axes[:LISTED], strict=True)
        spikes = [(values[row, axis], axis, time[row]) for row, axis in listed]
        span = time[rows.min()], time[rows.max()]
        yield Flag.of(Finding.SPIKES, stream=name, span=span, spikes=spikes, count=len(rows))

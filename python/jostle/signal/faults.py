"""Finds a sensor's faults: a changing rate, idle sleep, held or stuck values, and spikes."""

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

MOST_LISTED = 3  # One flag names at most this many stuck periods or spikes.
FEWEST_REPEATS = 20  # A slow logger may repeat a value fewer times by chance.
MARGIN = 0.5  # s; this time beside a stuck period shows whether the sensor was at rest
# A sensor this coarse can be constant on every axis at rest. One of 1/64 g can, and ActiGraph's of
# 1/256 g cannot. Gravity and attitude are not listed, since an estimate may well be constant.
COARSE = {"linear": 0.1, "total": 0.1, "gyro": 0.01}
GYRO_SPIKE = 0.3  # rad/s for each m/s² of the setting `spike`
FAULTS = (
    Finding.CHANGING_RATE,
    Finding.IDLE_SLEEP,
    Finding.HELD_VALUES,
    Finding.STUCK,
    Finding.SPIKES,
)


def flag_faults(faults: list[Flag], quality: Quality) -> None:
    """Add the flags of faults, and remove earlier ones.

    An archive may hold faults that were found with other settings.
    """
    quality.flags[:] = [flag for flag in quality.records if flag.finding not in FAULTS]
    rates = [fault for fault in faults if fault.finding is Finding.CHANGING_RATE]
    # A phone slows every sensor at once, so one flag of the rate is enough.
    quality.extend(fault for fault in faults if fault not in rates[1:])


def find_faults(
    name: str, stream: Stream, steps: Timing, peak: float, settings: Settings, idle: Floats | None
) -> Iterator[Flag]:
    """Yield a flag for each kind of fault in one stream.

    `peak` is the stream's largest absolute value, and `idle` holds the periods of idle sleep.
    """
    rates = changing_rate(stream.time, steps, settings) if name in ("linear", "total") else None
    if rates:
        low, high = rates
        yield Flag.of(Finding.CHANGING_RATE, stream=name, low=low, high=high, mean=1 / steps.dt)
    if name not in COARSE:
        return
    if idle is not None and (rows := int(np.diff(idle_rows(stream.time, idle)).sum())):
        share = rows / len(stream.time)
        yield Flag.of(Finding.IDLE_SLEEP, stream=name, seconds=rows * steps.dt, share=share)
    if held := rows_per_value(stream.values):
        yield Flag.of(Finding.HELD_VALUES, stream=name, times=held, rate=1 / (held * steps.dt))
    yield from _find_stuck(name, stream, steps.dt, settings, idle)
    least = settings.spike * (GYRO_SPIKE if name == "gyro" else 1)
    if peak >= least:
        yield from _find_spikes(name, stream, least)


def _find_stuck(
    name: str, stream: Stream, dt: float, settings: Settings, idle: Floats | None
) -> Iterator[Flag]:
    """Yield a flag for each axis that keeps one value for too long, outside idle sleep."""
    time, values = stream
    least = max(FEWEST_REPEATS, ceil(min(settings.stuck / dt - 1e-3, len(time))))
    margin = max(5, round(min(MARGIN / dt, len(time))))
    stuck = kernels.stuck_stretches(values, least, margin, COARSE[name])
    if stuck and idle is not None:
        asleep = idle_rows(time, idle)
        ends = np.array(stuck)[:, 1:]
        measured = np.diff(ends - idle_before(asleep, ends))[:, 0]
        stuck = [run for run, rows in zip(stuck, measured, strict=True) if rows >= least]
    by_axis: dict[int, list[tuple[int, int]]] = {}
    for axis, first, last in stuck:
        by_axis.setdefault(axis, []).append((first, last))
    for axis, runs in by_axis.items():
        spans = [(time[first], time[last - 1]) for first, last in runs]
        rows = sum(last - first for first, last in runs)
        yield Flag.of(
            Finding.STUCK,
            stream=name,
            span=(spans[0][0], spans[-1][1]),
            axis=axis,
            spans=spans[:MOST_LISTED],
            count=len(runs),
            seconds=rows * dt,
            always=rows == len(time) and len(runs) == 1,
        )


def _find_spikes(name: str, stream: Stream, least: float) -> Iterator[Flag]:
    """Yield one flag if single samples jump by `least` or more."""
    time, values = stream
    rows, axes = divmod(kernels.spikes(values, least), 3)
    if len(rows):
        listed = zip(rows[:MOST_LISTED], axes[:MOST_LISTED], strict=True)
        spikes = [(values[row, axis], axis, time[row]) for row, axis in listed]
        span = time[rows.min()], time[rows.max()]
        yield Flag.of(Finding.SPIKES, stream=name, span=span, spikes=spikes, count=len(rows))

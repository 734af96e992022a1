"""The flags for a sensor that misbehaved: its rate changed, it froze or slept, or gave a spike."""

import re
from collections.abc import Iterator
from math import ceil

import numpy as np

from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.settings import Settings
from jostle.signal.held import rows_per_value
from jostle.signal.idle import idle_before, idle_rows
from jostle.signal.timing import Timing, changing_rate
from jostle.trip import Quality, Stream

AXES = ("x", "y", "z", "every axis")
LISTED = 3  # stretches or spikes that one flag names
FEWEST_REPEATS = 20  # a slow logger repeats fewer by chance
MARGIN = 0.5  # s beside a stretch that show whether the sensor was at rest
# From this resolution on, rest can hold every axis: 1/64 g does, and ActiGraph's 1/256 g does not.
# Gravity and attitude are estimates, which may well stand still.
COARSE = {"linear": 0.1, "total": 0.1, "gyro": 0.01}
GYRO_SPIKE = 0.3  # rad/s for each m/s² of the setting
_FLAG = re.compile(
    r"(rate|stuck|spike|idle|held): \w+ (runs at [\d.]+ to|stands still|jumps for|repeats)"
)


def flag_faults(faults: list[tuple[str, str]], quality: Quality) -> None:
    """Replaces those that an archive brought along, which other settings may have found."""
    quality.flags[:] = [flag for flag in quality.flags if not _FLAG.match(flag)]
    rates = [fault for fault in faults if fault[0] == "rate"]
    for fault in faults:
        if fault not in rates[1:]:  # the phone slows every sensor at once
            quality.flag(*fault)


def find_faults(
    name: str, stream: Stream, steps: Timing, peak: float, settings: Settings, idle: Floats | None
) -> Iterator[tuple[str, str]]:
    """Each flag's kind and details."""
    if name in ("linear", "total") and (rates := changing_rate(stream.time, steps, settings)):
        low, high = rates
        yield "rate", f"{name} runs at {low:.1f} to {high:.1f} Hz, {1 / steps.dt:.1f} Hz on average"
    if name not in COARSE:
        return
    if idle is not None and (rows := int(np.diff(idle_rows(stream.time, idle)).sum())):
        length = f"{rows * steps.dt:.0f} s ({rows / len(stream.time):.0%} of the samples)"
        yield "idle", f"{name} repeats its last sample for {length}, while the logger slept"
    if held := rows_per_value(stream.values):
        rate = 1 / (held * steps.dt)
        yield (
            "held",
            f"{name} repeats each value {held:.2g} times: the sensor updates at {rate:.3g} Hz",
        )
    yield from (("stuck", details) for details in _stuck(name, stream, steps.dt, settings, idle))
    least = settings.spike * (GYRO_SPIKE if name == "gyro" else 1)
    if peak >= least and (details := _spikes(name, stream, least)):
        yield "spike", details


def _listed(items: list[str], count: int) -> str:
    return ", ".join(items) + (f" and {count - len(items)} more" if count > len(items) else "")


def _stuck(
    name: str, stream: Stream, dt: float, settings: Settings, idle: Floats | None
) -> Iterator[str]:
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
        spans = [f"{time[first]:.1f} to {time[last - 1]:.1f} s" for first, last in runs[:LISTED]]
        rows = sum(last - first for first, last in runs)
        share = (
            "the whole time"
            if rows == len(time) and len(runs) == 1
            else f"{rows * dt:.0f} s in all"
        )
        yield f"{name} stands still on {AXES[axis]} from {_listed(spans, len(runs))} ({share})"


def _spikes(name: str, stream: Stream, least: float) -> str:
    found, unit = kernels.spikes(stream.values, least), "rad/s" if name == "gyro" else "m/s²"
    places = [
        f"{stream.values[row, axis]:.0f} {unit} on {AXES[axis]} at {stream.time[row]:.2f} s"
        for row, axis in zip(*divmod(found[:LISTED], 3), strict=True)
    ]
    return f"{name} jumps for one sample to {_listed(places, len(found))}" if places else ""

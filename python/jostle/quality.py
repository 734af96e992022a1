"""Repairs a stream's rows, and measures how well it was recorded."""

from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from jostle.arrays import Floats
from jostle.engine import kernels
from jostle.errors import InputError
from jostle.methods.streams import derivations
from jostle.methods.timing import Timing
from jostle.naming import counted
from jostle.settings import STANDARD_GRAVITY, Settings
from jostle.trip import Quality, Stream, Trip

REORDERED = "out of order"  # the one repair that drops nothing
DEAD_SENSOR = "no power at all: every acceleration is zero, as from a dead sensor"
STRAY_DISTANCE = 86400.0  # s between a lone timestamp and the rest
DEEPEST_STUMBLE = 5.0  # s that a clock may run back without being a second recording
# Far beyond any phone or wearable: 1000 g, and 160 turns a second.
POSSIBLE = {"linear": 1e4, "total": 1e4, "gravity": 1e4, "gyro": 1e3, "attitude": 1e3}
# Three quarters of the smallest ranges in use, 2 g and 125°/s.
SATURATES_BEYOND = {"linear": 15.0, "total": 15.0, "gyro": 1.6}


class Measures(NamedTuple):
    samples: int
    duration: float  # s
    rate: float  # Hz, from the mean of the steps that are not gaps
    median_rate: float  # Hz, of 500 steps in the middle: the sensor's own, if samples were lost
    jitter: float  # s
    gaps: int
    gap_seconds: float
    saturated: int


def _measure(name: str, stream: Stream, settings: Settings, peak: float) -> Measures:
    time, values = stream
    steps = Timing(*kernels.timing(time, settings.gap, settings.gap_steps))
    least = SATURATES_BEYOND.get(name, np.inf)
    saturated = kernels.saturated_samples(values, least) if peak >= least else 0
    duration, middle = float(time[-1] - time[0]), time[max(0, len(time) // 2 - 250) :][:501]
    rates = 1 / steps.dt, 1 / kernels.median_step(middle)
    return Measures(
        len(time), duration, *rates, steps.jitter, steps.gaps, steps.gap_seconds, saturated
    )


def flag_measures(measures: dict[str, Measures], quality: Quality) -> None:
    """Gaps are flagged for the first stream only, since a pause stops every sensor."""
    for index, (name, found) in enumerate(measures.items()):
        if found.gaps and index == 0:
            share = found.gap_seconds / found.duration
            quality.flag(
                "gaps",
                f"{found.gaps} in {name}, "
                f"{found.gap_seconds:.1f} s in all ({share:.0%} of the time)",
            )
        if found.saturated:
            quality.flag(
                "saturated", f"{found.saturated} samples of {name} are at the sensor's limit"
            )
    for name, causes in quality.repairs.items():
        rows = (
            f"{count} {'sorted' if cause == REORDERED else 'dropped'} ({cause})"
            for cause, count in causes.items()
        )
        quality.flag("repaired", f"rows of {name}: {', '.join(rows)}")


def take_clean_streams(
    trip: Trip, settings: Settings, only_linear: bool = False
) -> tuple[dict[str, Stream], dict[str, Measures]]:
    """Moves the usable streams out of `trip`, repaired and measured, and notes what was done."""
    streams, measures, alive, emptied = {}, {}, False, []
    for name, stream in trip.streams.items():
        setattr(trip, name, None)
        if only_linear and "linear" in streams:
            continue
        stream, peak = repair(name, stream, trip.quality)
        if len(stream.time) < 2:
            emptied.append(f"{name} has {counted(len(stream.time), 'usable sample')}")
            trip.quality.flag("ignored", emptied[-1])
            continue
        streams[name] = stream
        measures[name] = _measure(name, stream, settings, peak)
        alive |= peak > 0 and name in ("linear", "total", "gravity")
    if not streams.keys() & {"linear", "total"}:
        raise InputError(
            f"empty: {', '.join(emptied) or 'it has neither a linear nor a total stream'}"
        )
    if not alive:
        raise InputError(DEAD_SENSOR)
    return streams, measures


def quality_record(measures: dict[str, Measures], quality: Quality) -> dict[str, Any]:
    """What an archive keeps. Flags that follow from the measures are made when they are shown."""
    streams = {name: found._asdict() for name, found in measures.items()}
    return {
        "streams": streams,
        "derived": derivations(streams),
        "repairs": quality.repairs,
        "flags": quality.flags,
    }


def joined_flags(quality: Quality) -> str:
    return " | ".join(flag.replace(" | ", "|") for flag in quality.flags)


def split_flags(joined: str) -> list[str]:
    return joined.split(" | ") if joined else []


def flag_kind(flag: str) -> str:
    return flag.partition(":")[0]


def repair(name: str, stream: Stream, quality: Quality) -> tuple[Stream, float]:
    """A stream of possible values at increasing times, and its peak. The input is not changed."""
    peak = kernels.peak(stream.values)
    if not (peak <= POSSIBLE[name] and kernels.increasing(stream.time)):
        stream = _in_order(name, _possible(name, stream, quality), quality)
        peak = kernels.peak(stream.values)
    if name in ("gravity", "attitude"):
        empty = np.einsum("ij,ij->i", stream.values, stream.values) < 1e-6
        stream = _without(empty, "no direction", name, stream, quality)
    kept = unstrayed(stream.time)
    if kept.stop - kept.start < len(stream.time):
        quality.count(name, "stray time", len(stream.time) - kept.stop + kept.start)
        stream = Stream(stream.time[kept], stream.values[kept])
    return stream, peak


def unstrayed(time: Floats) -> slice:
    """Leaves out one timestamp at either end that lies days from all the others."""
    if len(time) < 10:
        return slice(0, len(time))
    early, late = time[1] - time[0] > STRAY_DISTANCE, time[-1] - time[-2] > STRAY_DISTANCE
    return slice(int(early), len(time) - int(late))


def _without(rows: np.ndarray, cause: str, name: str, stream: Stream, quality: Quality) -> Stream:
    count = int(np.count_nonzero(rows))
    quality.count(name, cause, count)
    return Stream(stream.time[~rows], stream.values[~rows]) if count else stream


def _possible(name: str, stream: Stream, quality: Quality) -> Stream:
    missing = ~(np.isfinite(stream.time) & np.isfinite(stream.values).all(axis=1))
    stream = _without(missing, "missing value", name, stream, quality)
    if kernels.peak(stream.values) <= POSSIBLE[name]:
        return stream
    impossible = np.abs(stream.values).max(axis=1) > POSSIBLE[name]
    if impossible.mean() > 0.01:
        raise InputError(
            f"physically impossible values in {name}: {impossible.mean():.0%} of the rows, up to "
            f"{kernels.peak(stream.values):.3g}; a spreadsheet may have lost the decimal marks"
        )
    return _without(impossible, "impossible value", name, stream, quality)


def _in_order(name: str, stream: Stream, quality: Quality) -> Stream:
    time, values = stream
    steps = np.diff(time)
    if (steps < 0).any():
        order = np.argsort(time, kind="stable")
        _refuse_second_pass(name, stream, order)
        quality.count(name, REORDERED, int(np.count_nonzero(steps < 0)))
        time, values = time[order], values[order]
    repeated = np.diff(time, prepend=-np.inf) == 0
    if np.count_nonzero(repeated) > max(10, len(time) / 4):
        rows = np.flatnonzero(repeated)
        if np.count_nonzero((values[rows] != values[rows - 1]).any(axis=1)) > len(time) / 4:
            raise InputError(
                f"the timestamps of {name} are too coarse: {len(rows)} of {len(time)} repeat the "
                "one before; give the sampling rate with --rate"
            )
    return _without(repeated, "repeated time", name, Stream(time, values), quality)


def _refuse_second_pass(name: str, stream: Stream, order: np.ndarray) -> None:
    """Sorting must not shuffle two recordings into each other."""
    time, values = stream
    jumps = np.flatnonzero(np.diff(time) < -DEEPEST_STUMBLE)
    if not 0 < len(jumps) <= len(time) / 100:
        return
    run = np.searchsorted(jumps, order)  # which stretch between jumps each sorted sample is from
    switches = np.flatnonzero(np.diff(run))
    mixed = (values[order[switches]] != values[order[switches + 1]]).any(axis=1)
    fresh = np.diff(time[order])[switches] > 0
    copies = np.count_nonzero(~mixed & ~fresh)
    if np.count_nonzero(mixed) - copies > 50 * len(jumps):
        row = jumps[0]
        raise InputError(
            f"the clock of {name} runs back {time[row] - time[row + 1]:.0f} s after sample "
            f"{row + 1} "
            "and covers the same time twice; split the file there, "
            "or give --timezone if the clocks changed"
        )


def gravity_level(values: Floats, dt: float) -> tuple[float, float, float]:
    """The steady part's length, the median modulus and that modulus's interquartile range.

    They come from a hundred stretches of two seconds, so a long trip costs no more.
    """
    size = int(np.clip(2 / dt, 1, min(len(values), 2000)))
    starts = np.linspace(0, len(values) - size, min(100, len(values) // size)).astype(np.int64)
    means = np.einsum("ijk->ij", sliding_window_view(values, size, axis=0)[starts]) / size
    steady = np.median(np.linalg.norm(means, axis=1))
    moduli = np.linalg.norm(values[:: len(values) // 2000 + 1], axis=1)
    low, median, high = np.quantile(moduli, [0.25, 0.5, 0.75])
    return float(steady), float(median), float(high - low)


def near_one_g(level: float) -> bool:
    return 0.75 < level / STANDARD_GRAVITY < 1.3


def require_motion(linear: Stream, mean_length: float = np.inf) -> None:
    """Refuses a `linear` that is stuck or holds gravity. A known `mean_length` saves time."""
    time, values = linear
    if (values[0] == values[len(values) // 2]).all() and not np.ptp(values, axis=0).any():
        raise InputError(
            "no power at all: it never changes, as from a stuck sensor"
            if values[0].any()
            else DEAD_SENSOR
        )
    if mean_length > STANDARD_GRAVITY / 2:
        steady = gravity_level(values, kernels.median_step(time[:1000]))[0]
        if near_one_g(steady):
            raise InputError(
                f"linear still holds gravity (a steady {steady:.2f} m/s²); give it as total"
            )

"""A trip's quality record: how well each stream was recorded, and what deserves a flag."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from jostle.base.flags.catalogue import Finding, Kind
from jostle.base.flags.records import Account, Flag
from jostle.base.naming import counted
from jostle.engine import kernels
from jostle.errors import InputError
from jostle.settings import Settings
from jostle.signal.faults import find_faults, flag_faults
from jostle.signal.plausibility import DEAD_SENSOR, check_scale
from jostle.signal.repair import REORDERED, repair
from jostle.signal.streams import derivations
from jostle.signal.timing import Timing
from jostle.trip import Quality, Stream, Trip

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


def _measure(name: str, stream: Stream, steps: Timing, peak: float) -> Measures:
    time, values = stream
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
            quality.add(
                Finding.GAPS, stream=name, count=found.gaps, seconds=found.gap_seconds, share=share
            )
        if found.saturated:
            quality.add(Finding.SATURATED, stream=name, count=found.saturated)
    for name, causes in quality.repairs.items():
        repairs = [(cause, rows, cause != REORDERED) for cause, rows in causes.items()]
        quality.add(Finding.REPAIRED, stream=name, repairs=repairs)


def flag_plain(measured: Sequence[float], quality: Quality) -> None:
    """All the flags of a `linear` without a fault, from its `Measures` as the core gives them."""
    samples, duration, rate, median_rate, jitter, gaps, gap_seconds, saturated = measured
    if gaps or saturated or quality.flags or quality.repairs:
        flag_faults([], quality)
        counts = int(gaps), gap_seconds, int(saturated)
        found = Measures(int(samples), duration, rate, median_rate, jitter, *counts)
        flag_measures({"linear": found}, quality)


def take_clean_streams(
    trip: Trip, settings: Settings, only_linear: bool = False
) -> tuple[dict[str, Stream], dict[str, Measures]]:
    """Moves the usable streams out of `trip`, repaired and measured, and notes what was done."""
    streams, measures, alive, emptied = {}, {}, False, []
    faults: list[Flag] = []
    for name, stream in trip.streams.items():
        setattr(trip, name, None)
        if only_linear and "linear" in streams:
            continue
        stream, peak = repair(name, stream, trip.quality)
        if len(stream.time) < 2:
            too_few = Flag.of(Finding.TOO_FEW_SAMPLES, stream=name, count=len(stream.time))
            emptied.append(too_few.details)
            trip.quality.extend([too_few])
            continue
        if name == "total" and not peak and "linear" in streams:
            trip.quality.add(Finding.DEAD_TOTAL, stream=name)
            continue
        if name in ("total", "gravity") and peak:
            check_scale(name, stream, trip.quality, bool(trip.source))
        streams[name] = stream
        steps = Timing(*kernels.timing(stream.time, settings.gap, settings.gap_steps))
        measures[name] = _measure(name, stream, steps, peak)
        faults += find_faults(name, stream, steps, peak, settings, trip.idle)
        alive |= peak > 0 and name in ("linear", "total", "gravity")
    if not streams.keys() & {"linear", "total"}:
        raise InputError(
            f"empty: {', '.join(emptied) or 'it has neither a linear nor a total stream'}"
        )
    if not alive:
        raise InputError(DEAD_SENSOR)
    flag_faults(faults, trip.quality)
    return streams, measures


def quality_record(measures: dict[str, Measures], quality: Quality) -> dict[str, Any]:
    """What an archive keeps. Flags that follow from the measures are made when they are shown."""
    streams = {name: found._asdict() for name, found in measures.items()}
    derived = {origin.stream: origin.details for origin in derivations(streams)}
    return {"streams": streams, "derived": derived} | quality.as_record()


def model_labels_note(accounts: Sequence[Account], whose: str = "") -> str:
    """It is empty if a model chose the mode of none of these trips."""
    count = sum(account.has(Kind.MODEL_LABELLED) for account in accounts)
    if not count:
        return ""
    trips = f"{count:,} of {counted(len(accounts), 'trip')}{whose}"
    return f"Model-labelled: a model chose the mode of {trips}, and may be wrong."

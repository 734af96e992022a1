"""Measures how well each stream of a trip was recorded, and flags what is wrong with it."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from jostle.base.flags.catalogue import Finding, GravitySource, Kind
from jostle.base.flags.records import Account, Flag, Origin
from jostle.base.naming import format_count
from jostle.engine import kernels
from jostle.errors import InputError
from jostle.settings import Settings
from jostle.signal.faults import find_faults, flag_faults
from jostle.signal.plausibility import DEAD_SENSOR, check_scale
from jostle.signal.repair import REORDERED, repair
from jostle.signal.timing import Timing, mean_timing
from jostle.trip import Quality, Stream, Trip

# These limits are three quarters of the smallest ranges in use, 2 g and 125°/s.
SATURATES_BEYOND = {"linear": 15.0, "total": 15.0, "gyro": 1.6}


class Measures(NamedTuple):
    """The numbers that describe how well one stream was recorded."""

    samples: int
    duration: float  # s
    rate: float  # Hz, from the mean of the time steps that are not gaps
    median_rate: float  # Hz, from 500 time steps in the middle; lost samples do not lower it
    jitter: float  # s
    gaps: int
    gap_seconds: float
    saturated: int


def _measure(name: str, stream: Stream, steps: Timing, peak: float) -> Measures:
    time, values = stream
    least = SATURATES_BEYOND.get(name, np.inf)
    saturated = kernels.saturated_samples(values, least) if peak >= least else 0
    duration = float(time[-1] - time[0])
    middle = time[max(0, len(time) // 2 - 250) :][:501]
    rates = 1 / steps.dt, 1 / kernels.median_step(middle)
    gaps = steps.gaps, steps.gap_seconds
    return Measures(len(time), duration, *rates, steps.jitter, *gaps, saturated)


def flag_measures(measures: dict[str, Measures], quality: Quality) -> None:
    """Flag gaps, saturated samples and repairs.

    Gaps are flagged for the first stream only, since a pause stops every sensor.
    """
    for index, (name, measured) in enumerate(measures.items()):
        if measured.gaps and index == 0:
            seconds, share = measured.gap_seconds, measured.gap_seconds / measured.duration
            quality.add(
                Finding.GAPS, stream=name, count=measured.gaps, seconds=seconds, share=share
            )
        if measured.saturated:
            quality.add(Finding.SATURATED, stream=name, count=measured.saturated)
    for name, causes in quality.repairs.items():
        repairs = [(cause, rows, cause != REORDERED) for cause, rows in causes.items()]
        quality.add(Finding.REPAIRED, stream=name, repairs=repairs)


def take_clean_streams(
    trip: Trip, settings: Settings, only_linear: bool = False
) -> tuple[dict[str, Stream], dict[str, Measures]]:
    """Move the usable streams out of `trip`, and return them repaired, with their measures.

    Repairs and faults are noted in `trip.quality`. With `only_linear`, the other streams are
    dropped if `linear` is usable.
    """
    streams, measures = {}, {}
    is_alive = False
    why_empty = []
    faults: list[Flag] = []
    for name, stream in trip.streams.items():
        setattr(trip, name, None)
        if only_linear and "linear" in streams:
            continue
        stream, peak = repair(name, stream, trip.quality)
        if len(stream.time) < 2:
            too_few = Flag.of(Finding.TOO_FEW_SAMPLES, stream=name, count=len(stream.time))
            why_empty.append(too_few.details)
            trip.quality.extend([too_few])
            continue
        if name == "total" and not peak and "linear" in streams:
            trip.quality.add(Finding.DEAD_TOTAL, stream=name)
            continue
        if name in ("total", "gravity") and peak:
            check_scale(name, stream, trip.quality, bool(trip.source))
        streams[name] = stream
        steps = mean_timing(stream.time, settings)
        measures[name] = _measure(name, stream, steps, peak)
        faults += find_faults(name, stream, steps, peak, settings, trip.idle)
        is_alive |= peak > 0 and name in ("linear", "total", "gravity")
    if not streams.keys() & {"linear", "total"}:
        reason = ", ".join(why_empty) or "it has neither a linear nor a total stream"
        raise InputError(f"empty: {reason}")
    if not is_alive:
        raise InputError(DEAD_SENSOR)
    flag_faults(faults, trip.quality)
    return streams, measures


def derivations(recorded: Collection[str]) -> list[Origin]:
    """Return how a trip with these streams would derive `linear` or `total`, if it lacks one."""
    source = next((source for source in GravitySource if source in recorded), None)
    if "total" in recorded and source and "linear" not in recorded:
        return [Origin.of("linear", [source])]
    is_recorded = source in (GravitySource.STREAM, GravitySource.ATTITUDE)
    if "linear" in recorded and source and is_recorded and "total" not in recorded:
        return [Origin.of("total", [source])]
    return []


def quality_record(measures: dict[str, Measures], quality: Quality) -> dict[str, Any]:
    """Return the record that an archive keeps of a trip's quality.

    The flags that follow from the measures are left out. They are made when they are shown.
    """
    streams = {name: measured._asdict() for name, measured in measures.items()}
    derived = {origin.stream: origin.details for origin in derivations(streams)}
    return {"streams": streams, "derived": derived} | quality.as_record()


def model_labels_note(accounts: Sequence[Account], whose: str = "") -> str:
    """Return a caution if a model chose the mode of any of these trips, or else an empty text.

    `whose` is added after the number of trips, to say which trips are meant.
    """
    count = sum(account.has(Kind.MODEL_LABELLED) for account in accounts)
    if not count:
        return ""
    trips = f"{count:,} of {format_count(len(accounts), 'trip')}{whose}"
    return f"Model-labelled: a model chose the mode of {trips}, and may be wrong."

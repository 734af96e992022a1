"""Varies a trip as other phones and people would record it, so that a model generalises."""

from collections.abc import Iterator
from math import ceil

import numpy as np

from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.journeys.windows import SEGMENT, windows_of
from jostle.settings import Settings
from jostle.signal.timing import timing
from jostle.trip import Stream

SLOW_RATE = 20.0  # Hz
PACE = 1.1  # A variant is this many times faster or slower.
STRENGTH_SD = 0.2  # This is the standard deviation of the logarithm of a variant's amplitude.
MOST_WINDOWS = 150  # Windows overlap, so more of one variant would add little.


def resample_to_20_hz(linear: Stream, settings: Settings) -> Stream:
    """Resample at 20 Hz without a filter, so that fast vibration aliases as in a slow sensor."""
    steps = timing(linear.time, settings)
    pieces = kernels.piece_times(linear.time, steps.longest_step)
    times = [np.arange(first, last + steps.dt, 1 / SLOW_RATE) for first, last in pieces]
    time = np.concatenate(times)
    values, _ = kernels.resample(*linear, steps.longest_step, steps.dt, time)
    return Stream(time, values)


def usual_variants(linear: Stream, settings: Settings) -> Iterator[Stream]:
    """Yield the stream as it is, at 20 Hz, and if duration and rate allow, faster and slower."""
    yield linear
    yield resample_to_20_hz(linear, settings)
    time_step = timing(linear.time, settings).dt
    if len(linear.time) * time_step > 2 * SEGMENT:
        yield Stream(linear.time / PACE, linear.values)
    if 1 / time_step > 0.9 * SLOW_RATE:
        yield Stream(linear.time * PACE, linear.values)


def features_of(variant: Stream, settings: Settings, random: np.random.Generator) -> Floats:
    """Scale a variant by a random factor, and return the features of some of its windows."""
    scaled = Stream(variant.time, variant.values * random.lognormal(0, STRENGTH_SD))
    features = windows_of(scaled, settings).features
    stride = min(max(3, ceil(len(features) / MOST_WINDOWS)), len(features))
    return features[random.integers(stride) :: stride]

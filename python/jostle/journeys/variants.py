"""A trip as other phones and other people would have recorded it, so that a model carries over."""

from collections.abc import Iterator

import numpy as np

from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.journeys.windows import SEGMENT, windows_of
from jostle.settings import Settings
from jostle.signal.timing import timing
from jostle.trip import Stream

SLOW_RATE, PACE = 20.0, 1.1  # Hz; times
STRENGTH = 0.2  # the standard deviation of the logarithm of a variant's size
MOST_WINDOWS = 150  # of each variant; neighbours overlap, and tell little more


def sampled_slowly(linear: Stream, settings: Settings) -> Stream:
    """At 20 Hz and unfiltered, so that faster vibration folds down as it does in a slow sensor."""
    steps = timing(linear.time, settings)
    spans = kernels.piece_times(linear.time, steps.longest_step)
    time = np.concatenate(
        [np.arange(first, last + steps.dt, 1 / SLOW_RATE) for first, last in spans]
    )
    values, _ = kernels.resample(*linear, steps.longest_step, steps.dt, time)
    return Stream(time, values)


def usual_variants(linear: Stream, settings: Settings) -> Iterator[Stream]:
    yield linear
    yield sampled_slowly(linear, settings)
    if len(linear.time) * timing(linear.time, settings).dt > 2 * SEGMENT:
        yield Stream(linear.time / PACE, linear.values)
    if 1 / timing(linear.time, settings).dt > 0.9 * SLOW_RATE:
        yield Stream(linear.time * PACE, linear.values)


def features_of(variant: Stream, settings: Settings, random: np.random.Generator) -> Floats:
    """Of some windows of the variant, made somewhat stronger or weaker."""
    scaled = Stream(variant.time, variant.values * random.lognormal(0, STRENGTH))
    features = windows_of(scaled, settings).features
    step = min(max(3, -(-len(features) // MOST_WINDOWS)), len(features))
    return features[random.integers(step) :: step]

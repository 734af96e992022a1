"""Describes how a trip's `total` was sampled, for the twins of the methods of wearables."""

import numpy as np

from jostle.base.flags.reasons import Reason
from jostle.base.types import Floats
from jostle.engine.twin.samples import piece_times
from jostle.settings import Settings
from jostle.signal.timing import HIGHEST_RATE, Timing, mean_timing

RATE_ERROR = 0.03  # A sensor may miss its nominal rate by this share.


def usable_timing(time: Floats, settings: Settings, lowest_rate: float) -> Timing:
    """Measure the time steps. Skip the trip if its rate is too low, or too high to be real."""
    steps = mean_timing(time, settings)
    rate = 1 / steps.dt
    if rate < lowest_rate * (1 - RATE_ERROR):
        raise Reason.RATE_TOO_LOW.skip(limit=lowest_rate, rate=rate)
    if rate > HIGHEST_RATE:
        raise Reason.RATE_TOO_HIGH.skip(limit=HIGHEST_RATE, rate=rate)
    return steps


def recorded_spans(time: Floats, steps: Timing) -> Floats:
    """Return the spans of time that have samples. Each ends one time step after its last sample."""
    return np.asarray(piece_times(time, steps.longest_step) + np.array([0, steps.dt]))


def whole_epoch(settings: Settings) -> float:
    """Return the epoch in seconds, or skip the trip if that is not a whole number."""
    if settings.epoch % 1:
        raise Reason.FRACTIONAL_EPOCH.skip(epoch=settings.epoch)
    return settings.epoch

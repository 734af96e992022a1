"""The twin of the linear acceleration. See cpp/core/methods/linear."""

import numpy as np

from jostle.base.types import Floats
from jostle.engine.twin.filters import filter_padding, filter_zero_phase
from jostle.engine.twin.rotation import continuous, rotate
from jostle.engine.twin.samples import pieces
from jostle.settings import Settings
from jostle.signal.filters import design, require_samples
from jostle.signal.timing import interpolate, resample_evenly, timing
from jostle.trip import Stream


def linear_acceleration(
    time: Floats,
    accel: Floats,
    gravity: Floats | None,
    attitude: Floats | None,
    settings: Settings,
    lowpass: bool = True,
) -> Floats:
    """Low-pass each piece, remove gravity or rotate to the world frame, and high-pass it.

    Only twin_step.py leaves out the low-pass, or the gravity and attitude.
    """
    steps = timing(time, settings)
    low = np.empty((0, 6))  # A filter without sections changes nothing.
    if lowpass:
        low = design("lowpass", settings.lowpass_order, 1 / steps.dt, settings.lowpass)
    high = design("highpass", settings.highpass_order, 1 / steps.dt, settings.highpass)
    require_samples(len(time), max(filter_padding(low), filter_padding(high)) + 1)
    even, accel = resample_evenly(Stream(time, accel), steps, settings)
    if gravity is not None and attitude is not None:
        gravity = interpolate(gravity, time, even, steps)
        attitude = interpolate(continuous(attitude), time, even, steps)
    result = np.empty_like(accel)
    for piece in pieces(even, steps.longest_step):
        smoothed = filter_zero_phase(low, accel[piece])
        if gravity is not None and attitude is not None:
            turn = filter_zero_phase(low, continuous(attitude[piece]))
            if settings.frame == "world":
                smoothed = rotate(turn, smoothed)
            else:
                smoothed = smoothed - rotate(turn, filter_zero_phase(low, gravity[piece]))
        result[piece] = filter_zero_phase(high, smoothed)
    return interpolate(result, even, time, steps)

"""The twin of the linear acceleration. See cpp/core/methods/linear."""

import numpy as np

from jostle.base.types import Floats
from jostle.engine.twin.filters import filter_zero_phase
from jostle.engine.twin.rotation import continuous, rotate
from jostle.engine.twin.samples import pieces


def linear_acceleration(
    time: Floats,
    accel: Floats,
    gravity_and_attitude: tuple[Floats, Floats] | None,
    *,
    longest_step: float,
    lowpass: Floats,
    highpass: Floats,
    world: bool,
) -> Floats:
    """Low-pass each piece, remove gravity or rotate to the world frame, and high-pass it."""
    result = np.empty_like(accel)
    for piece in pieces(time, longest_step):
        smoothed = filter_zero_phase(lowpass, accel[piece])
        if gravity_and_attitude:
            gravity, attitude = (values[piece] for values in gravity_and_attitude)
            attitude = filter_zero_phase(lowpass, continuous(attitude))
            if world:
                smoothed = rotate(attitude, smoothed)
            else:
                smoothed = smoothed - rotate(attitude, filter_zero_phase(lowpass, gravity))
        result[piece] = filter_zero_phase(highpass, smoothed)
    return result

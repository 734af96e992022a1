"""The recipe of filters, on arrays."""

from __future__ import annotations

from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from jostle.arguments.public import public
from jostle.arguments.settings import chosen_settings, obeys
from jostle.arguments.streams import TimedValues, Times, times_and_values
from jostle.base.defaults import default
from jostle.base.types import Floats
from jostle.engine import arrays, kernels
from jostle.settings import EVEN_STEPS, Settings
from jostle.signal.filters import design, require_samples
from jostle.signal.slips import check_against_gravity, check_time
from jostle.signal.timing import Timing, evened, moved, timing
from jostle.trip import Stream


@overload
def linear_acceleration(
    time: TimedValues,
    *,
    gravity: ArrayLike | None,
    attitude: ArrayLike | None,
    frame: str = ...,
    **settings: Any,
) -> Floats: ...
@overload
def linear_acceleration(
    time: Times,
    accel: ArrayLike,
    gravity: ArrayLike | None,
    attitude: ArrayLike | None,
    *,
    frame: str = ...,
    **settings: Any,
) -> Floats: ...
@public
@obeys(EVEN_STEPS, "frame lowpass lowpass_order highpass highpass_order")
def linear_acceleration(
    time: Times | TimedValues,
    accel: ArrayLike | None = None,
    gravity: ArrayLike | None = None,
    attitude: ArrayLike | None = None,
    *,
    frame: str = default(Settings.frame),
    **settings: Any,
) -> Floats:
    """Low-pass at 20 Hz, remove the rotated gravity, high-pass at 0.3 Hz; in the input's unit.

    With `frame="world"` the acceleration is turned instead, so that z is vertical however the
    phone turns. Each piece between gaps is filtered by itself, on even steps if the rate changes.
    There is a row for each time.
    """
    chosen = chosen_settings(linear_acceleration, frame=frame, **settings)
    time, accel = times_and_values(time, accel, "accel")
    time = arrays.increasing("time", time, 2)
    stream = Stream(time, arrays.vectors("accel", accel, len(time)))
    gravity = arrays.vectors("gravity", gravity, len(time))
    attitude = arrays.quaternions("attitude", attitude, len(time))
    step = check_time(time)
    # In the world frame gravity is constant, and the high-pass takes it.
    if chosen.frame == "device":
        check_against_gravity(stream.values, gravity, step)
    return filtered(stream, (gravity, attitude), timing(time, chosen), chosen)


def filtered(
    accel: Stream,
    gravity_and_attitude: tuple[Floats, Floats] | None,
    steps: Timing,
    settings: Settings,
    *,
    lowpass: bool = True,
) -> Floats:
    rate = 1 / steps.dt
    low = (
        design("lowpass", settings.lowpass_order, rate, settings.lowpass)
        if lowpass
        else np.empty((0, 6))
    )
    high = design("highpass", settings.highpass_order, rate, settings.highpass)
    require_samples(len(accel.time), max(map(kernels.filter_padding, (low, high))) + 1)
    even = evened(accel, steps, settings)
    if gravity_and_attitude and even is not accel:
        gravity, attitude = gravity_and_attitude
        gravity_and_attitude = (
            moved(gravity, accel.time, even.time, steps),
            moved(kernels.continuous(attitude), accel.time, even.time, steps),
        )
    values = kernels.linear_acceleration(
        *even,
        gravity_and_attitude,
        longest_step=steps.longest_step,
        lowpass=low,
        highpass=high,
        world=settings.frame == "world",
    )
    return moved(values, even.time, accel.time, steps)

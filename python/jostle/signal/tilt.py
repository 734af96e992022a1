"""The up direction from an accelerometer and a gyroscope."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from jostle.arguments.public import public
from jostle.arguments.settings import chosen_settings, obeys
from jostle.arguments.streams import TimedValues, Times, times_and_values
from jostle.base.showing import Shown
from jostle.base.types import Floats
from jostle.engine import arrays, kernels
from jostle.settings import TILT, TIMING, Settings
from jostle.signal.slips import check_time, check_total
from jostle.signal.timing import timing
from jostle.trip import Stream


@dataclass(frozen=True, eq=False, repr=False)
class Tilt(Shown):
    up: Floats  # (n, 3) unit vectors in the device's frame
    attitude: Floats  # (n, 4) as x, y, z, w; the heading is arbitrary

    @cached_property
    def roll(self) -> Floats:
        """About x, in radians (Z-Y-X Euler angles)."""
        return np.arctan2(self.up[:, 1], self.up[:, 2])

    @cached_property
    def pitch(self) -> Floats:
        """About y, in radians."""
        return np.arctan2(-self.up[:, 0], np.hypot(self.up[:, 1], self.up[:, 2]))


@overload
def tilt(time: TimedValues, *, gyro: ArrayLike | None, **settings: Any) -> Tilt: ...
@overload
def tilt(time: Times, total: ArrayLike, gyro: ArrayLike | None, **settings: Any) -> Tilt: ...
@public
@obeys(TIMING, TILT)
def tilt(
    time: Times | TimedValues,
    total: ArrayLike | None = None,
    gyro: ArrayLike | None = None,
    **settings: Any,
) -> Tilt:
    """Runs a Kalman filter and smoother over `total` (m/s²) and `gyro` (rad/s).

    It estimates the gyroscope's bias, works in every orientation, and starts afresh after a gap.
    """
    chosen = chosen_settings(tilt, **settings)
    time, total = times_and_values(time, total, "total")
    time = arrays.increasing("time", time)
    stream = Stream(time, arrays.vectors("total", total, len(time)))
    check_total(stream.values, check_time(time))
    return tilt_of(stream, arrays.vectors("gyro", gyro, len(time)), chosen)


def tilt_of(total: Stream, gyro: Floats, settings: Settings) -> Tilt:
    longest_step = timing(total.time, settings).longest_step
    return Tilt(*kernels.tilt(*total, gyro, longest_step, settings))

"""Checks that a sensor was working, and that its acceleration has or lacks gravity as stated."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from jostle.base.flags.reasons import Reason
from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.settings import STANDARD_GRAVITY
from jostle.trip import Stream


def gravity_level(values: Floats, dt: float) -> tuple[float, float, float]:
    """Return the length of the steady part, the median modulus, and the modulus's spread.

    The steady part is the mean vector of two seconds, and the spread is the interquartile range.
    Only 100 windows and about 2000 samples are used, so a long trip costs no more than a short one.
    """
    size = int(np.clip(2 / dt, 1, min(len(values), 2000)))
    starts = np.linspace(0, len(values) - size, min(100, len(values) // size)).astype(np.int64)
    means = np.einsum("ijk->ij", sliding_window_view(values, size, axis=0)[starts]) / size
    steady = np.median(np.linalg.norm(means, axis=1))
    moduli = np.linalg.norm(values[:: len(values) // 2000 + 1], axis=1)
    low, median, high = np.quantile(moduli, [0.25, 0.5, 0.75])
    return float(steady), float(median), float(high - low)


def near_one_g(level: float) -> bool:
    """Return whether a level in m/s² could be gravity."""
    return 0.75 < level / STANDARD_GRAVITY < 1.3


def require_change(values: Floats) -> None:
    """Refuse values that never change, as those of a stuck or dead sensor."""
    if (values[0] == values[len(values) // 2]).all() and not np.ptp(values, axis=0).any():
        raise (Reason.STUCK_SENSOR if values[0].any() else Reason.DEAD_SENSOR).refusal()


def require_motion(linear: Stream, derived: bool) -> None:
    """Refuse a `linear` that is stuck or still holds gravity. It is `derived` or recorded."""
    require_change(linear.values)
    steady = gravity_level(linear.values, kernels.median_step(linear.time[:1000]))[0]
    if near_one_g(steady):
        raise Reason.HOLDS_GRAVITY.refusal(steady=steady, derived=derived)

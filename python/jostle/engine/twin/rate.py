"""The twins of the test for a changing rate, and of the splines.

See cpp/core/signal/rate.hpp and spline.hpp.
"""

from itertools import pairwise

import numpy as np
import scipy  # It imports `scipy.interpolate`, which is slow, only on first use.

from jostle.base.types import Floats
from jostle.engine.twin.samples import pieces
from jostle.settings import EDGE_SLACK

ROUNDING = 1e-9  # A rate exactly at the tolerance counts as within it.
ABRUPT = 8.5  # Between time steps that differ by a larger factor, the curvature is zero.


def changing_rate(
    time: Floats, dt: float, longest_step: float, window: float, tolerance: float
) -> tuple[float, float] | None:
    """Return the lowest and highest rate in Hz of any window, or None if the rate is constant."""
    steps = np.diff(time)
    if longest_step < np.inf:
        steps = steps[steps <= longest_step]
        time = np.concatenate([[0], np.cumsum(steps)])
    if not len(steps) or max(1 - dt / steps.max(), dt / steps.min() - 1) <= tolerance:
        return None
    first = np.arange(len(time))
    last = np.maximum(np.searchsorted(time, time + (window - EDGE_SLACK)), first + 1)
    first, last = first[last < len(time)], last[last < len(time)]
    rates = (last - first) / (time[last] - time[first])
    low, high = float(rates.min(initial=np.inf)), float(rates.max(initial=0))
    return (low, high) if max(1 - low * dt, high * dt - 1) > tolerance + ROUNDING else None


def even_times(time: Floats, dt: float, longest_step: float) -> Floats:
    """Return times that are `dt` seconds apart, from the start to the end of each piece."""
    parts = (time[piece] for piece in pieces(time, longest_step))
    return np.concatenate(
        [part[0] + np.arange(int((part[-1] - part[0]) / dt + 1e-3) + 1) * dt for part in parts]
    )


def _natural_spline(time: Floats, values: Floats, wanted: Floats) -> Floats:
    if len(time) == 1:
        return np.repeat(values, len(wanted), axis=0)
    return np.asarray(scipy.interpolate.CubicSpline(time, values, bc_type="natural")(wanted))


def spline(time: Floats, values: Floats, longest_step: float, wanted: Floats) -> Floats:
    """Evaluate natural cubic splines at `wanted`. They meet at abrupt changes of rate."""
    parts = []
    for piece in pieces(time, longest_step):
        steps = np.diff(time[piece])
        abrupt = (steps[:-1] > ABRUPT * steps[1:]) | (steps[1:] > ABRUPT * steps[:-1])
        ends = [piece.start, *(piece.start + 1 + np.flatnonzero(abrupt)), piece.stop - 1]
        parts += [slice(first, last + 1) for first, last in pairwise(ends)]
    starts = time[[part.start for part in parts[1:]]]
    pairs = zip(parts, np.split(wanted, np.searchsorted(wanted, starts)), strict=True)
    return np.concatenate([_natural_spline(time[part], values[part], at) for part, at in pairs])

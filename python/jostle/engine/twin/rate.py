"""The twins of the test for a changing rate, and of the splines.

See cpp/core/signal/rate.hpp and spline.hpp.
"""

import numpy as np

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


def _spline_of_piece(time: Floats, values: Floats, wanted: Floats) -> Floats:
    from scipy.linalg import solve_banded  # It is slow to import, and most trips do not need it.

    if len(time) == 1:
        return np.repeat(values, len(wanted), axis=0)
    steps, rises = np.diff(time), np.diff(values, axis=0)
    before, after = steps[:-1], steps[1:]
    curved = (before <= ABRUPT * after) & (after <= ABRUPT * before)
    bands, slope_changes = np.zeros((3, len(time))), np.zeros_like(values)
    scale = 2 * (before + after)
    bands[0, 2:] = np.where(curved, after, 0) / scale
    bands[1] = 1
    bands[2, :-2] = np.where(curved, before, 0) / scale
    weights = np.where(curved, 1 / scale, 0)
    slope_changes[1:-1] = np.diff(rises / steps[:, None], axis=0) * weights[:, None]
    curvature = solve_banded((1, 1), bands, slope_changes)

    knot = np.clip(np.searchsorted(time, wanted, "right") - 1, 0, len(steps) - 1)
    step = steps[knot, None]
    b = (wanted - time[knot])[:, None] / step
    a = 1 - b
    curve = (a * a - 1) * a * curvature[knot] + (b * b - 1) * b * curvature[knot + 1]
    return np.asarray(values[knot] + b * rises[knot] + curve * step**2)


def spline(time: Floats, values: Floats, longest_step: float, wanted: Floats) -> Floats:
    """Evaluate the natural cubic spline of each piece at the times `wanted`."""
    parts = pieces(time, longest_step)
    starts = time[[part.start for part in parts[1:]]]
    wanted_by_piece = np.split(wanted, np.searchsorted(wanted, starts))
    return np.concatenate(
        [
            _spline_of_piece(time[part], values[part], times)
            for part, times in zip(parts, wanted_by_piece, strict=True)
        ]
    )

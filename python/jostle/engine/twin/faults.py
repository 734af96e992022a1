"""The twins of the search for stuck sensors and spikes. See cpp/core/signal/faults.hpp."""

import numpy as np
from numpy.typing import NDArray

from jostle.base.types import Floats

ALL_AXES = 3
FLICKER, MOTION = 2.5, 16.5  # multiples of the resolution
SPIKE_REACH, SPIKE_RATIO = 5, 12  # rows to each side, and multiples of their range


def _runs(changes: NDArray[np.bool_], least: int) -> list[tuple[int, int]]:
    """Return the first and the end row of each run of at least `least` unchanged rows."""
    edges = np.concatenate([[0], np.flatnonzero(changes) + 1, [len(changes) + 1]])
    return [(int(edges[i]), int(edges[i + 1])) for i in np.flatnonzero(np.diff(edges) >= least)]


def _resolution(vectors: Floats) -> float:
    """Return the smallest change between two rows that is not zero."""
    changes = np.abs(np.diff(vectors, axis=0))
    return float(changes[changes > 0].min(initial=np.inf))


def stuck_stretches(
    vectors: Floats, least: int, margin: int, coarse: float
) -> list[tuple[int, int, int]]:
    """Return the axis (or ALL_AXES), the first row and the end row of each stuck stretch."""
    changes = vectors[1:] != vectors[:-1]
    if changes.all():
        return []
    any_change, found = changes.any(axis=1), []
    for first, last in _runs(any_change, least):
        start = max(first - margin, 0)
        resolution = _resolution(vectors[start : last + margin])
        sides = vectors[start : first + 1], vectors[last - 1 : last + margin]
        at_rest = (
            len(side) > 1 and np.ptp(side, axis=0).max() <= FLICKER * resolution for side in sides
        )
        if resolution < coarse or not any(at_rest):
            found.append((ALL_AXES, first, last))
    for axis in range(3):
        for first, last in _runs(changes[:, axis], least):
            if 4 * np.count_nonzero(any_change[first : last - 1]) < least:
                continue
            resolution = _resolution(vectors[max(first - margin, 0) : last + margin])
            moves = np.ptp(vectors[first:last], axis=0).max() > MOTION * resolution
            if moves or (last - first == len(vectors) and resolution < coarse):
                found.append((axis, first, last))
    return found


def spikes(vectors: Floats, least: float) -> NDArray[np.int64]:
    """Return the index, 3 * row + axis, of each value that lies far outside its neighbours."""
    if len(vectors) <= SPIKE_REACH:
        return np.empty(0, np.int64)
    rows, axes = np.nonzero(np.abs(vectors) >= least)
    near = rows[:, None] + np.delete(np.arange(-SPIKE_REACH, SPIKE_REACH + 1), SPIKE_REACH)
    inside = (near >= 0) & (near < len(vectors))
    others, values = vectors[np.where(inside, near, 0), axes[:, None]], vectors[rows, axes]
    low = others.min(axis=1, where=inside, initial=np.inf)
    high = others.max(axis=1, where=inside, initial=-np.inf)
    is_spike = np.maximum(values - high, low - values) > SPIKE_RATIO * (high - low)
    return np.asarray((3 * rows + axes)[is_spike], np.int64)

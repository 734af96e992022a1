"""The twins of the jerk and of k-means in one dimension. See cpp/core/methods/shakes."""

import numpy as np
from numpy.typing import NDArray

from jostle.base.types import Floats
from jostle.engine.twin.samples import lengths
from jostle.settings import EDGE_SLACK


def jerk(time: Floats, accel: Floats, longest_step: float) -> Floats:
    """Return the jerk of each sample in m/s³. It is NaN before a gap and for the last sample."""
    steps = np.diff(time)
    jerks = lengths(np.diff(accel, axis=0)) / steps
    return np.append(np.where(steps > longest_step, np.nan, jerks), np.nan)


def block_peaks(values: Floats, size: int) -> Floats:
    """Return the largest value in each block of `size` values. NaN is ignored."""
    return np.asarray(np.fmax.reduceat(values, np.arange(0, len(values), size)))


def _running_sums(values: Floats) -> tuple[float, Floats]:
    """Return the middle value and the cumulative sums about it, which keeps their precision."""
    centre = values[len(values) // 2]
    return centre, np.append(0, np.cumsum(values - centre, dtype=np.longdouble)).astype(np.float64)


def exact_clusters(values: Floats, clusters: int) -> NDArray[np.int64]:
    """Return where each cluster of the optimal k-means starts, and then the number of values.

    It uses dynamic programming. The start of the last cluster never moves back as the prefix grows.
    """
    count = len(values)
    _, sums = _running_sums(values)
    best = sums**2 / np.maximum(np.arange(count + 1), 1)
    starts = np.zeros((clusters + 1, count + 1), np.int64)
    for k in range(2, clusters + 1):
        fewer, best = best, np.zeros(count + 1)
        unsolved = [(count if k == clusters else k, count + 1 - (clusters - k), k - 1, count - 1)]
        while unsolved:
            first, last, earliest, latest = unsolved.pop()
            if first < last:
                prefix = (first + last) // 2
                choices = np.arange(earliest, min(latest, prefix - 1) + 1)
                gains = fewer[choices] + (sums[prefix] - sums[choices]) ** 2 / (prefix - choices)
                chosen = earliest + int(gains.argmax())
                starts[k, prefix] = chosen
                best[prefix] = gains[chosen - earliest]
                unsolved += [(first, prefix, earliest, chosen), (prefix + 1, last, chosen, latest)]
    edges = [count]
    for k in range(clusters, 0, -1):
        edges.append(starts[k, edges[-1]])
    return np.array(edges[::-1])


def cluster_coverage(values: Floats, starts: Floats, points: Floats) -> Floats:
    """Return the points at which the fraction of covering runs changes, with that fraction.

    It runs Lloyd's algorithm from every row of `starts` at once.
    """
    centre, sums = _running_sums(values)
    centres, edges = starts, np.zeros((len(starts), starts.shape[1] + 1), np.int64)
    for _ in range(300):
        centres, previous = np.sort(centres), edges.copy()
        edges[:, 1:-1] = np.searchsorted(
            values, (centres[:, 1:] + centres[:, :-1]) / 2 + EDGE_SLACK, "right"
        )
        edges[:, -1] = len(values)
        sizes = np.diff(edges)
        centres = np.where(sizes > 0, centre + np.diff(sums[edges]) / np.maximum(sizes, 1), centres)
        if np.array_equal(edges, previous):
            break
    opens = np.searchsorted(points, values[edges[:, :-1][sizes > 0]])
    closes = np.searchsorted(points, values[edges[:, 1:][sizes > 0] - 1], "right")
    changes = np.bincount(opens, minlength=len(points) + 1)
    changes -= np.bincount(closes, minlength=len(points) + 1)
    changed = np.union1d(0, np.flatnonzero(changes[:-1] != 0))
    return np.column_stack([changed, np.cumsum(changes[changed]) / len(starts)])

"""The twins of the shake regions and their stability. See cpp/core/methods/shakes."""

import numpy as np
from numpy.typing import NDArray

from jostle.base.types import Floats
from jostle.engine.twin.samples import lengths
from jostle.settings import EDGE_SLACK, Settings


def _jerk(time: Floats, accel: Floats, longest_step: float) -> Floats:
    """Return the jerk of each sample in m/s³. It is NaN before a gap and for the last sample."""
    steps = np.diff(time)
    jerks = lengths(np.diff(accel, axis=0)) / steps
    return np.append(np.where(steps > longest_step, np.nan, jerks), np.nan)


def _running_sums(values: Floats) -> tuple[float, Floats]:
    """Return the middle value and the cumulative sums about it, which keeps their precision."""
    centre = values[len(values) // 2]
    return centre, np.append(0, np.cumsum(values - centre, dtype=np.longdouble)).astype(np.float64)


def _exact_clusters(values: Floats, clusters: int) -> NDArray[np.int64]:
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


def _coverage(values: Floats, starts: Floats, points: Floats) -> Floats:
    """Return the fraction of the runs that put each point within a cluster.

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
    return np.cumsum(changes[:-1]) / len(starts)


def _burst_edges(events: Floats, time: Floats, settings: Settings) -> NDArray[np.int64]:
    """Return the index of each burst's first event, followed by the number of events."""
    if len(events) < 2:
        return np.arange(len(events) + 1)
    quiet = settings.quiet or max(0.5, 20 * float(np.median(np.diff(time))))
    return np.concatenate([[0], np.flatnonzero(np.diff(events) > quiet) + 1, [len(events)]])


def shake_regions(time: Floats, accel: Floats, settings: Settings, longest_step: float) -> Floats:
    """Return a row for each region: its start and end in s, its events, and its peak in m/s³."""
    jerk = _jerk(time, accel, longest_step)
    events, jerk = time[jerk > settings.threshold], jerk[jerk > settings.threshold]
    if not isinstance(settings.regions, int):
        edges = _burst_edges(events, time, settings)
    elif len(events) > settings.regions:
        edges = _exact_clusters(events, settings.regions)
    else:
        edges = np.arange(len(events) + 1)
    peaks = np.maximum.reduceat(jerk, edges[:-1])
    return np.column_stack([events[edges[:-1]], events[edges[1:] - 1], np.diff(edges), peaks])


def random_starts(events: int, clusters: int, runs: int, seed: int) -> NDArray[np.int64]:
    """Return a row for each run, with the indices of `clusters` different events."""
    random = np.random.default_rng(seed)
    return np.array([random.choice(events, clusters, replace=False) for _ in range(runs)])


def shake_stability(
    time: Floats, accel: Floats, thresholds: Floats, settings: Settings, longest_step: float
) -> Floats:
    """Return the threshold, the time and the share, at the first sample and at each change."""
    jerk, rows = _jerk(time, accel, longest_step), []
    for threshold in thresholds:
        events, shares = time[jerk > threshold], np.zeros(len(time))
        if isinstance(settings.regions, int):
            clusters = min(settings.regions, len(events))
        else:
            clusters = len(_burst_edges(events, time, settings)) - 1
        if clusters:
            starts = random_starts(len(events), clusters, settings.runs, settings.seed)
            shares = _coverage(events, events[starts], time)
        rows += [
            (threshold, time[i], shares[i]) for i in np.flatnonzero(np.diff(shares, prepend=-1))
        ]
    return np.array(rows)

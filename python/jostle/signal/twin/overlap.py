"""Finds the times that one stream lacks of another, and fills such holes in gravity."""

import numpy as np
from numpy.typing import NDArray

from jostle.base.types import Floats
from jostle.settings import EDGE_SLACK
from jostle.signal.spans import true_runs
from jostle.trip import Stream

NOTABLE_LOSS = 2.0  # s; sensors ordinarily start within a second of each other


def _connected(time: Floats, longest_step: float) -> NDArray[np.bool_]:
    """Return a mask whose item i says whether samples i - 1 and i exist, with no gap between."""
    return np.concatenate([[False], np.diff(time) <= longest_step, [False]])


def covered_by(time: Floats, part: Floats) -> NDArray[np.bool_]:
    """Return a mask of the items of `time` that are in `part`, which is a subset of `time`."""
    covered = np.zeros(len(time), bool)
    covered[np.searchsorted(time, part)] = True
    return covered


def has_holes(time: Floats, covered: NDArray[np.bool_], longest_step: float) -> bool:
    """Return whether the samples that are not `covered` matter.

    They do not if they are a short run at an end of the recording, or beside one of its gaps.
    """
    first, last = true_runs(~covered).T
    connected = _connected(time, longest_step)
    seconds = np.concatenate([[0], np.cumsum(np.diff(time) * connected[1:-1])])
    long = seconds[last - 1] - seconds[first] > NOTABLE_LOSS + EDGE_SLACK
    return bool((long | (connected[first] & connected[last])).any())


def splice(best: Stream, spare: Stream, longest_step: float, fade: float) -> Stream:
    """Return `best`, filled with `spare` at the times that it lacks.

    A jump between the two would spread over a whole spectrum. So `spare` is shifted to meet `best`
    at each seam, and that shift falls to zero over `fade` seconds.
    """
    time = np.union1d(best.time, spare.time)
    in_best, in_spare = covered_by(time, best.time), covered_by(time, spare.time)
    values = np.empty((len(time), 3))
    values[in_spare] = spare.values
    values[in_best] = best.values
    connected = _connected(time, longest_step)
    gaps = np.flatnonzero(~connected)
    for first, last in true_runs(~in_best).tolist():
        reach = min(fade, time[min(last, len(time) - 1)] - time[max(first - 1, 0)])
        for seam, inner in ((first - 1, first), (last, last - 1)):
            if not connected[max(seam, inner)]:
                continue
            piece = np.searchsorted(gaps, seam, "right")
            start, stop = np.searchsorted(time, [time[seam] - reach, time[seam] + reach])
            rows = slice(max(first, start, gaps[piece - 1]), min(last, stop, gaps[piece]))
            beside = np.searchsorted(spare.time, time[seam if in_spare[seam] else inner])
            weight = np.cos(np.pi / 2 * (time[rows] - time[seam]) / reach) ** 2
            values[rows] += np.outer(weight, values[seam] - spare.values[beside])
    return Stream(time, values)

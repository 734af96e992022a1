"""Detects a sensor that updates more slowly than it is logged, so that its values repeat."""

import numpy as np

from jostle.base.types import Floats

PROBED_ROWS = 200  # as in cpp/core/batch/plain_trips.cpp
WINDOWS, WINDOW_ROWS = 16, 2000  # Only these windows of a long stream are examined.
FEWEST_RUNS = 30
LEAST_JUMP = 4  # times the resolution; a sensor that moves so far does not repeat by chance
LEAST_ROWS = 1.4  # rows for each value; fewer may repeat by chance
LONGEST_RUN = 10  # times the median run; a longer run is idle sleep or a stuck sensor


def _may_be_held(values: Floats) -> bool:
    """Return whether a quarter of the rows in the middle repeat the row before."""
    middle = values[max(0, len(values) // 2 - PROBED_ROWS // 2) :][:PROBED_ROWS]
    if 4 * np.count_nonzero(middle[1:, 0] == middle[:-1, 0]) < len(middle):
        return False  # One axis is much quicker to look at than three, and it usually decides.
    return bool(4 * np.count_nonzero((middle[1:] == middle[:-1]).all(axis=1)) >= len(middle))


def _runs_amid_motion(values: Floats) -> Floats:
    """Return the lengths of the runs of equal rows that begin and end with a large jump."""
    jumps = np.abs(np.diff(values, axis=0)).max(axis=1)
    changes = np.flatnonzero(jumps)
    levels = np.diff(np.sort(values, axis=0), axis=0)
    resolution = levels.min(where=levels > 0, initial=np.inf)
    large = jumps[changes] > LEAST_JUMP * resolution
    return np.asarray(np.diff(changes)[large[:-1] & large[1:]], np.float64)


def rows_per_value(values: Floats) -> float | None:
    """Return how many rows repeat each value, or None if each row is a new measurement.

    A coarse sensor at rest repeats values too, but by chance. Its runs have any length, and the
    jumps between them are small.

    >>> rows_per_value(np.random.default_rng(0).normal(size=(99, 3)).repeat(4, axis=0))
    4.0
    """
    if not _may_be_held(values):
        return None
    starts = range(0, len(values) - 1, max(WINDOW_ROWS, len(values) // WINDOWS))
    runs = np.concatenate([_runs_amid_motion(values[at : at + WINDOW_ROWS]) for at in starts])
    if len(runs) < FEWEST_RUNS:
        return None
    runs = runs[runs <= LONGEST_RUN * np.median(runs)]
    rows = float(runs.mean())
    by_chance = rows * (rows - 1)  # the variance of a geometric distribution with that mean
    return rows if rows >= LEAST_ROWS and runs.var() < by_chance / 2 else None

"""Draws the random events from which the k-means runs of the stability map start."""

import numpy as np
from numpy.typing import NDArray

MOST_AT_ONCE = 16  # clusters; with more, one call of `choice` for each run is as quick


def random_starts(events: int, clusters: int, runs: int, seed: int) -> NDArray[np.int64]:
    """Return a row for each run, with the indices of `clusters` different events in no order.

    They are the events that one call of `Generator.choice` for each run would give. A hundred such
    calls take longer than the runs themselves. So one call draws the same random numbers, and
    Floyd's sampling algorithm turns them into events.
    """
    random = np.random.default_rng(seed)
    if clusters == events:
        return np.tile(np.arange(events), (runs, 1))
    if clusters > MOST_AT_ONCE:
        return np.array([random.choice(events, clusters, replace=False) for _ in range(runs)])
    spares = range(events - clusters, events)
    limits = [*spares, *range(clusters - 1, 0, -1)]  # `choice` also draws these, to shuffle.
    starts = random.integers(0, limits, (runs, len(limits)), endpoint=True)[:, :clusters]
    for column in range(1, clusters):
        taken = (starts[:, :column] == starts[:, column, None]).any(axis=1)
        starts[taken, column] = spares[column]
    return starts

"""The measure of counts that `compare` tests."""

import numpy as np

from jostle.base.types import Table
from jostle.storage.results.reader import Results

MAY_BE_ZERO = ("counts_per_minute",)


def measures(results: Results) -> Table:
    """Return each trip's counts per minute, over all whole epochs, whether worn or not."""
    trips, size = results.array("counts/trip"), len(results.labels)
    minutes = np.bincount(trips, minlength=size) * results.chosen.epoch / 60
    sums = np.bincount(trips, results.array("counts/magnitude"), size)
    return {"counts_per_minute": sums / np.where(minutes > 0, minutes, np.nan)}

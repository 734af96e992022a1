"""This module finds the log-means of groups of rows, with their spread and confidence interval."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from jostle._core import LogMean
from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.signal.confidence import interval
from jostle.storage.layout import Column, FinishedDataset


class Averages(NamedTuple):
    """The log-mean, the standard deviation of log10, and the count. Each group is one row."""

    mean: Floats
    log_sd: Floats
    counts: NDArray[Any]

    @classmethod
    def of(cls, means: Iterable[LogMean]) -> Self:
        """Collect the results of one `LogMean` for each group."""
        rows = ((mean.mean(), mean.log_sd(), mean.count()) for mean in means)
        return cls(*map(np.array, zip(*rows, strict=True)))

    def columns(self, which: int | slice) -> "Averages":
        """Return the averages of only some columns."""
        return Averages(*(part[:, which] for part in self))


def averages(groups: Iterable[Floats]) -> Averages:
    """Return the log-mean of each column, for each group of rows."""
    means = []
    for rows in groups:
        means.append(kernels.LogMean(rows.shape[1]))
        means[-1].add(np.ascontiguousarray(rows))
    return Averages.of(means)


def average_data(
    group: str, column: Column, means: Averages, confidence: float
) -> Iterator[FinishedDataset]:
    """Yield the datasets of the mean and of its confidence interval, for the table `group`.

    The mean gets the name of `column`. The two bounds add "_low" and "_high" to that name.
    """
    bounds = interval(*means, confidence)
    for suffix, values in zip(("", "_low", "_high"), (means.mean, *bounds), strict=True):
        named = column._replace(name=column.name + suffix)
        yield FinishedDataset(group, named, values if column.shape else values[:, 0])

"""The twins of the block means and the log-mean. See smoothing.hpp and log_mean.hpp in the core."""

import numpy as np
from numpy.typing import NDArray

from jostle.base.types import Floats


def smooth(values: Floats, window: int) -> Floats:
    """Return the mean of each block of `window` values. The last block may be shorter."""
    starts = np.arange(0, len(values), window)
    means: Floats = np.add.reduceat(values, starts) / np.minimum(window, len(values) - starts)
    return means


class LogMean:
    """Accumulate the geometric mean of each column, from its positive, finite values.

    The count, mean and sum of squares of each block are merged by the formulas of Chan, Golub and
    LeVeque.
    """

    def __init__(self, columns: int) -> None:
        self._count = np.zeros(columns, np.int64)
        self._mean, self._squares = np.zeros((2, columns))

    def add(self, spectra: Floats) -> None:
        usable = np.isfinite(spectra) & (spectra > 0)
        logs = np.log10(spectra, where=usable, out=np.zeros_like(spectra))
        count = usable.sum(axis=0)
        mean = logs.sum(axis=0) / np.maximum(count, 1)
        share, shift = count / np.maximum(self._count + count, 1), mean - self._mean
        squares = np.where(usable, (logs - mean) ** 2, 0).sum(axis=0)
        self._squares += squares + shift**2 * share * self._count
        self._mean += shift * share
        self._count += count

    def count(self) -> NDArray[np.int64]:
        return self._count.copy()

    def mean(self) -> Floats:
        return np.where(self._count > 0, 10**self._mean, np.nan)

    def log_sd(self) -> Floats:
        """Return the sample standard deviation of log10 in each column."""
        return np.sqrt(self._squares / np.where(self._count > 1, self._count - 1, np.nan))

"""The twins of the kernels on epochs of equal length, counted from the first sample."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from jostle.base.types import Floats
from jostle.settings import EDGE_SLACK


def epochs_of(time: Floats, epoch: float) -> tuple[Floats, NDArray[Any], NDArray[Any]]:
    """Return the start in s, the first sample and the sample count of each epoch with samples."""
    numbers = np.floor((time - time[0] + EDGE_SLACK) / epoch)
    firsts = np.concatenate([[0], np.flatnonzero(numbers[1:] != numbers[:-1]) + 1])
    return time[0] + numbers[firsts] * epoch, firsts, np.diff(firsts, append=len(time))


def axis_windows(time: Floats, total: Floats, epoch: float) -> Floats:
    """Return a row for each epoch: the sample count, then three means and three deviations."""
    _, firsts, counts = epochs_of(time, epoch)
    mean = np.add.reduceat(total, firsts) / counts[:, None]
    squares = np.add.reduceat((total - np.repeat(mean, counts, axis=0)) ** 2, firsts)
    return np.column_stack([counts, mean, np.sqrt(squares / counts[:, None])])

"""The twins divide samples into epochs of equal length, counted from the first sample."""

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

"""The twins of the activity kernels. See cpp/core/methods/activity."""

import numpy as np

from jostle.base.types import Floats
from jostle.engine.twin.averages import smooth
from jostle.engine.twin.epochs import epochs_of
from jostle.engine.twin.samples import lengths, six_numbers
from jostle.settings import STANDARD_GRAVITY


@np.errstate(invalid="ignore", over="ignore")
def activity(time: Floats, total: Floats, epoch: float) -> Floats:
    """Return a row for each epoch: start, samples, mean, sd, min, max, ENMO and MAD.

    The start is in seconds, and the statistics of the vector magnitude are in g.
    """
    starts, firsts, counts = epochs_of(time, epoch)
    magnitude = lengths(total, 1 / STANDARD_GRAVITY)
    mean = np.add.reduceat(magnitude, firsts) / counts
    deviation = magnitude - np.repeat(mean, counts)
    return np.column_stack(
        [
            starts,
            counts,
            mean,
            np.sqrt(np.add.reduceat(deviation**2, firsts) / (counts - 1)),
            np.minimum.reduceat(magnitude, firsts),
            np.maximum.reduceat(magnitude, firsts),
            np.add.reduceat(np.maximum(magnitude - 1, 0), firsts) / counts,
            np.add.reduceat(np.abs(deviation), firsts) / counts,
        ]
    )


def envelope(time: Floats, total: Floats, window: int) -> Floats:
    """Return the mean time, and the smallest and largest magnitude in g, of each block."""
    magnitude = lengths(total, 1 / STANDARD_GRAVITY)
    firsts = np.arange(0, len(time), window)
    extremes = (extreme.reduceat(magnitude, firsts) for extreme in (np.minimum, np.maximum))
    return np.column_stack([smooth(time, window), *extremes])


def signal_summaries(total: Floats) -> list[list[float]]:
    """Return the `six_numbers` of x, y, z and the vector magnitude, in g."""
    axes = [six_numbers(total[:, axis] / STANDARD_GRAVITY) for axis in range(3)]
    return [*axes, six_numbers(lengths(total, 1 / STANDARD_GRAVITY))]

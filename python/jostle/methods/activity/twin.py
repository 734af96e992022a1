"""The twin of the activity kernel. See cpp/core/methods/activity."""

import numpy as np

from jostle.base.types import Floats
from jostle.engine.twin.epochs import epochs_of
from jostle.engine.twin.samples import lengths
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

"""The counts for the table of days. This is the twin; the core gives them in its one pass."""

import numpy as np

from jostle.base.types import Floats
from jostle.methods.counts.twin_step import count_epochs
from jostle.signal.streams import Streams


def amounts(streams: Streams) -> tuple[Floats, Floats]:
    """Return the start and the magnitude of each minute, also of one that a gap cuts short."""
    minutes = count_epochs(streams, 60)
    return minutes[:, 0], np.linalg.norm(minutes[:, 2:], axis=1)

"""The twins leave out idle sleep, in which a logger repeats its last sample and measures nothing.

`idle` has a row for each period of idle sleep, with its start and end in seconds.
"""

import numpy as np
from numpy.typing import NDArray

from jostle.base.flags.reasons import Reason
from jostle.base.types import Floats
from jostle.settings import EDGE_SLACK
from jostle.trip import Stream


def idle_rows(time: Floats, idle: Floats | None) -> NDArray[np.intp]:
    """Return the first row, and the row after the last, of each period that has samples.

    >>> idle_rows(np.arange(10.0), np.array([[2, 4], [8, 11], [12, 13]])).tolist()
    [[2, 4], [8, 10]]
    """
    if idle is None:
        return np.empty((0, 2), np.intp)
    rows = np.searchsorted(time, idle - EDGE_SLACK)
    return np.asarray(rows[rows[:, 0] < rows[:, 1]])


def awake_parts(stream: Stream, idle: Floats | None) -> list[Stream]:
    """Return views of the parts of a stream that lie outside idle sleep."""
    edges = [0, *idle_rows(stream.time, idle).ravel().tolist(), len(stream.time)]
    rows = [slice(*pair) for pair in zip(edges[::2], edges[1::2], strict=True) if pair[0] < pair[1]]
    if sum(part.stop - part.start for part in rows) < 2:
        raise Reason.IDLE_THROUGHOUT.refusal()
    return [Stream(stream.time[part], stream.values[part]) for part in rows]


def drop_idle(stream: Stream, idle: Floats | None) -> Stream:
    """Return the stream with a gap in place of each period of idle sleep."""
    parts = awake_parts(stream, idle)
    if len(parts) == 1:
        return parts[0]
    times, values = zip(*parts, strict=True)
    return Stream(np.concatenate(times), np.concatenate(values))

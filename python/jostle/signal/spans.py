"""Arithmetic on spans of time.

An array of spans has a row for each, with its start and end. The spans are in order, and do not
overlap.
"""

import numpy as np
from numpy.typing import NDArray

from jostle.base.types import Floats
from jostle.settings import EDGE_SLACK


def seconds_in(spans: Floats, edges: Floats) -> Floats:
    """Return how many seconds the spans cover of each interval between the edges.

    An interval's result does not depend on the other intervals, or on the spans outside it.

    >>> seconds_in(np.array([[1.0, 3], [4, 9]]), np.array([0.0, 2, 5, 10])).tolist()
    [1.0, 2.0, 4.0]
    """
    ends = spans.ravel()
    cuts = np.union1d(edges, ends[(ends > edges[0]) & (ends < edges[-1])])
    covered = np.diff(cuts) * (np.searchsorted(ends, cuts[:-1], "right") % 2)
    intervals = np.searchsorted(edges, cuts[:-1], "right") - 1
    return np.asarray(np.bincount(intervals, covered, len(edges) - 1), np.float64)


def true_runs(mask: NDArray[np.bool_]) -> NDArray[np.intp]:
    """Return a row for each run of True, with its first index and the index after its last."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def spans_where(inside: NDArray[np.bool_], edges: Floats) -> Floats:
    """Return the spans that are made of the intervals between the edges where `inside` is True."""
    return edges[true_runs(inside)]


def intersect_spans(first: Floats, second: Floats) -> Floats:
    """Return the spans of the time that both arrays of spans cover.

    >>> intersect_spans(np.array([[1.0, 6]]), np.array([[0.0, 2], [5, 9]])).tolist()
    [[1.0, 2.0], [5.0, 6.0]]
    """
    edges = np.union1d(first, second)
    in_first = np.searchsorted(first.ravel(), edges[:-1], "right") % 2 == 1
    in_second = np.searchsorted(second.ravel(), edges[:-1], "right") % 2 == 1
    return spans_where(in_first & in_second, edges)


def join_spans(spans: Floats, apart: float) -> Floats:
    """Join the spans that are less than `apart` seconds from each other.

    >>> join_spans(np.array([[0.0, 1], [2, 3], [6, 7]]), 3).tolist()
    [[0.0, 3.0], [6.0, 7.0]]
    """
    if not len(spans):
        return spans
    far = spans[1:, 0] - spans[:-1, 1] >= apart - EDGE_SLACK
    return np.column_stack([spans[np.append(True, far), 0], spans[np.append(far, True), 1]])


def cells(spans: Floats, origin: float, size: float, short_by: float = 0) -> Floats:
    """Return the numbers of the cells of a grid that the spans touch.

    Cell 0 starts at `origin`, and each cell is `size` seconds long. The last `short_by` seconds of
    each span are ignored. The cost grows with the spans' durations, and not with the gaps between
    them.

    >>> cells(np.array([[1.0, 25], [61, 70.5]]), 0, 10, 1).tolist()
    [0.0, 1.0, 2.0, 6.0]
    """
    first, last = np.floor((spans - [0, short_by] - origin + EDGE_SLACK) / size).T
    sizes = np.maximum(last - first + 1, 1).astype(np.intp)
    return np.unique(np.repeat(first - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum()))

"""The twins of the statistics of intervals and the rolling median. See cpp/core/methods/days."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from jostle.base.types import Floats
from jostle.settings import EDGE_SLACK, STANDARD_GRAVITY


def _by_interval(
    time: Floats, total: Floats, edges: Floats, empty: Any, summarise: Callable[[Floats], Any]
) -> Floats:
    """Summarise the samples of each interval between `edges`, or give `empty` if it has none."""
    bounds = pairwise(np.searchsorted(time, edges - EDGE_SLACK).tolist())
    rows = [summarise(total[first:last]) if last > first else empty for first, last in bounds]
    return np.reshape(rows, (-1, *np.shape(empty)))


def axis_spreads(time: Floats, total: Floats, edges: Floats) -> Floats:
    """Return the sample count, then each axis's mean, squared deviations, minimum and maximum."""

    def spread(rows: Floats) -> Floats:
        squares = len(rows) * rows.var(axis=0)
        return np.hstack(
            [len(rows), rows.mean(axis=0), squares, rows.min(axis=0), rows.max(axis=0)]
        )

    return _by_interval(time, total, edges, np.zeros(13), spread)


def axis_medians(time: Floats, total: Floats, edges: Floats) -> Floats:
    """Return each axis's median, interpolated between the middle ranks of equal values."""

    def median(axis: Floats) -> Any:
        values, counts = np.unique(axis, return_counts=True)
        return np.interp(len(axis) / 2, np.cumsum(counts) - counts / 2, values)

    return _by_interval(
        time, total, edges, np.full(3, np.nan), lambda rows: list(map(median, rows.T))
    )


def mean_enmo(
    time: Floats, total: Floats, edges: Floats, *, offset: Sequence[float], gain: Sequence[float]
) -> Floats:
    """Return the mean ENMO in g of each interval, after calibration by `offset` and `gain`."""

    def enmo(rows: Floats) -> Any:
        magnitude = np.linalg.norm((rows + offset) * gain, axis=1) / STANDARD_GRAVITY
        return np.maximum(magnitude - 1, 0).mean()

    return _by_interval(time, total, edges, np.nan, enmo)


def rolling_median(values: Floats, reach: int) -> Floats:
    """Return the median within `reach` positions of each value. NaN is ignored, and stays NaN."""
    known, medians = ~np.isnan(values), np.full(len(values), np.nan)
    if known.any():
        windows = sliding_window_view(np.pad(values, reach, constant_values=np.nan), 2 * reach + 1)
        medians[known] = np.nanmedian(windows[known], axis=1)
    return medians

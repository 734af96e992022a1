"""Statistics between edges, and a rolling median."""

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
    bounds = pairwise(np.searchsorted(time, edges - EDGE_SLACK).tolist())
    rows = [summarise(total[first:last]) if last > first else empty for first, last in bounds]
    return np.reshape(rows, (-1, *np.shape(empty)))


def axis_spreads(time: Floats, total: Floats, edges: Floats) -> Floats:
    def spread(rows: Floats) -> Floats:
        squares = len(rows) * rows.var(axis=0)
        return np.hstack(
            [len(rows), rows.mean(axis=0), squares, rows.min(axis=0), rows.max(axis=0)]
        )

    return _by_interval(time, total, edges, np.zeros(13), spread)


def axis_medians(time: Floats, total: Floats, edges: Floats) -> Floats:
    def median(axis: Floats) -> Any:
        values, counts = np.unique(axis, return_counts=True)
        return np.interp(len(axis) / 2, np.cumsum(counts) - counts / 2, values)

    return _by_interval(
        time, total, edges, np.full(3, np.nan), lambda rows: list(map(median, rows.T))
    )


def mean_enmo(
    time: Floats, total: Floats, edges: Floats, *, offset: Sequence[float], gain: Sequence[float]
) -> Floats:
    def enmo(rows: Floats) -> Any:
        modulus = np.linalg.norm((rows + offset) * gain, axis=1) / STANDARD_GRAVITY
        return np.maximum(modulus - 1, 0).mean()

    return _by_interval(time, total, edges, np.nan, enmo)


def rolling_median(values: Floats, reach: int) -> Floats:
    known, medians = ~np.isnan(values), np.full(len(values), np.nan)
    if known.any():
        windows = sliding_window_view(np.pad(values, reach, constant_values=np.nan), 2 * reach + 1)
        medians[known] = np.nanmedian(windows[known], axis=1)
    return medians

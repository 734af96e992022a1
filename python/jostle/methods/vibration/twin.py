"""The twins of Welch's method, the spectrogram and the bands. See cpp/core/methods/vibration."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from jostle.base.types import Floats
from jostle.engine.twin.samples import lengths

BLOCK = 1 << 20  # values that are transformed at a time, which limits the memory


def _densities(
    values: Floats, starts: NDArray[np.int64], length: int, dt: float
) -> Iterator[tuple[slice, Floats]]:
    """Yield blocks of segments, with their densities in the shape (segments, axes, bins)."""
    window = np.hanning(length + 1)[:-1]
    step = max(1, BLOCK // (length * values.shape[1]))
    for first in range(0, len(starts), step):
        block = slice(first, first + step)
        segments = sliding_window_view(values, length, axis=0)[starts[block]]
        segments -= segments.mean(axis=2, keepdims=True)
        density = np.abs(np.fft.rfft(segments * window)) ** 2 * (dt / np.sum(window**2))
        density[..., 1 : (length + 1) // 2] *= 2
        yield block, density


def welch(values: Floats, starts: NDArray[np.int64], length: int, dt: float) -> Floats:
    """Return the mean one-sided density of the segments, in the shape (bins, axes)."""
    sums = [density.sum(axis=0) for _, density in _densities(values, starts, length, dt)]
    return np.ascontiguousarray(np.sum(sums, axis=0).T / len(starts))


def spectrogram(
    values: Floats,
    starts: NDArray[np.int64],
    length: int,
    dt: float,
    rows: NDArray[np.int64],
    count: int,
) -> Floats:
    """Sum the density of each segment over the axes, and add it to its row in `rows`."""
    sums = np.zeros((count, length // 2 + 1))
    for block, density in _densities(values, starts, length, dt):
        np.add.at(sums, rows[block], density.sum(axis=1))
    return sums


def band_squares(values: Floats, cuts: NDArray[np.int64]) -> Floats:
    """Return the mean square in the bins between each two `cuts`, summed over the axes."""
    squares = 2 * np.sum(np.abs(np.fft.rfft(values, axis=0) / len(values)) ** 2, axis=1)
    return np.array([squares[first:last].sum() for first, last in pairwise(cuts)])


def split_by_up(vectors: Floats, up: Floats) -> tuple[Floats, Floats]:
    """Return each vector's component along `up`, and the remaining vector across it."""
    up = up / lengths(up)[:, None]
    along = np.einsum("ij,ij->i", vectors, up)[:, None]
    return along, vectors - along * up

"""The twins of a journey's window features and label smoothing. See cpp/core/journeys."""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.ndimage import convolve1d

from jostle.base.types import Floats
from jostle.engine.twin.band_limit import RATE, band_limited
from jostle.engine.twin.samples import pieces

_LEAST_POWER = 1e-5  # m²/s⁴
_HANN = np.hanning(121)[:-1]


def _window_means(values: Floats) -> Floats:
    """Return the mean over the seven segments around each segment."""
    sums, counts = (
        convolve1d(each, np.ones(7), axis=0, mode="constant")
        for each in (values, np.ones_like(values))
    )
    return np.asarray(sums / counts)


def _rhythm(power: Floats, first: int, last: int) -> Floats:
    """Return the highest autocorrelation at lags of 0.66 to 1.54 s, within a band of bins."""
    lags = (0.66 + 0.04 * np.arange(23)) / 4  # as fractions of a segment's length
    angles = 2 * np.pi * lags
    window = (1 - lags) * (2 + np.cos(angles)) / 3 + np.sin(angles) / (2 * np.pi)
    shares = power[:, first:last] / (power[:, first:last].sum(axis=1)[:, None] + _LEAST_POWER)
    correlations = shares @ np.cos(np.outer(np.arange(first, last), angles)) / window
    return np.asarray(_window_means(correlations).max(axis=1))


def _covariance(bins: NDArray[np.complex128]) -> Floats:
    """Return the covariance of the axes in a band, with a trace of 1, averaged over windows."""
    found = np.einsum("nak,nbk->nab", bins, bins.conj()).real + np.eye(3) * _LEAST_POWER / 3
    return _window_means(found.reshape(-1, 9) / np.trace(found, axis1=1, axis2=2)[:, None])


def _features(even: Floats) -> Floats:
    """Return the fields of WindowFeatures, except the time, from vectors at 30 Hz."""
    segments = sliding_window_view(even, 120, axis=0)[::60]
    centred = segments - np.average(segments, axis=2, weights=_HANN)[..., None]
    bins = np.fft.rfft(centred * _HANN)[..., :36] * np.sqrt(2 / 120 / np.sum(_HANN**2))
    power = np.sum(np.abs(bins) ** 2, axis=1)
    bands = np.add.reduceat(power, [1, 2, 4, 6, 9, 13, 20, 28], axis=1)
    covariances = [_covariance(bins[..., a:b]) for a, b in pairwise([1, 3, 11, 28])]
    jerks = np.sum(np.diff(segments[..., 29:90]) ** 2, axis=1)
    energies = jerks.reshape(-1, 6, 10).mean(axis=2) + _LEAST_POWER
    return np.column_stack(
        [
            np.log(_window_means(bands) + _LEAST_POWER),
            _rhythm(power, 2, 11),
            _rhythm(power, 10, 28),
            *(np.sum(each**2, axis=1) for each in covariances),
            *(np.sum(a * b, axis=1) for a, b in pairwise(covariances)),
            _window_means(np.log(energies.mean(axis=1)) - np.log(energies).mean(axis=1)),
        ]
    )


def window_features(time: Floats, linear: Floats, dt: float, longest_gap: float) -> Floats:
    """Return a row every 2 s: the time in s, and the 16 features of the window around it."""
    found = [np.empty((0, 17))]
    for stretch in pieces(time, longest_gap):
        times, vectors = time[stretch], linear[stretch]
        parts = {
            times[piece.start]: band_limited(times[piece], vectors[piece], dt)
            for piece in pieces(times, 1.0)
        }
        even_times = np.concatenate(
            [at + np.arange(len(part)) / RATE for at, part in parts.items()]
        )
        if len(even_times) >= 120:
            features = _features(np.concatenate(list(parts.values())))
            found.append(np.column_stack([even_times[60::60][: len(features)], features]))
    return np.concatenate(found)


def likeliest_path(scores: Floats, change_cost: float) -> NDArray[np.int64]:
    """Return the label of each row by the Viterbi algorithm, with one cost for any change."""
    path, changed = np.zeros(len(scores), np.int64), np.zeros(scores.shape, bool)
    behind = np.zeros(scores.shape[1])
    for row, score in enumerate(scores):
        changed[row] = behind < -change_cost
        sums = np.maximum(behind, -change_cost) + score
        path[row], behind = sums.argmax(), sums - sums.max()
    for row in range(len(scores) - 1, 0, -1):
        if not changed[row, path[row]]:
            path[row - 1] = path[row]
    return path

"""Finds the periods in which the device was not worn, after van Hees et al. 2013."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.settings import STANDARD_GRAVITY, Settings
from jostle.signal.spans import cells, intersect_spans, join_spans, seconds_in, spans_where
from jostle.signal.streams import Streams
from jostle.signal.total import sampling_of

LOWEST_RATE = 0.1  # Hz
WHOLE = 0.99  # A block or a window is whole if this share of it was recorded.


class Wear(NamedTuple):
    """The spans of time that were recorded, still and unworn. Each row is a start and an end."""

    recorded: Floats
    still: Floats  # the union of the still windows, with any gaps in them
    unworn: Floats  # the recorded part of `still`

    def worn_seconds(self, edges: Floats) -> Floats:
        """Return the worn time in each interval between the edges."""
        return np.maximum(seconds_in(self.recorded, edges) - seconds_in(self.unworn, edges), 0)


def _still_windows(spreads: Floats, size: int, settings: Settings) -> NDArray[np.bool_]:
    """Return whether the device is still in each window of `size` blocks.

    `spreads` has a row for each block. It holds the number of samples, and then for the three axes
    their means, sums of squared deviations, minima and maxima.
    """
    windows = sliding_window_view(spreads, size, axis=0)
    samples = windows[:, :1]
    means, squares, least, most = np.split(windows[:, 1:], 4, axis=1)
    count = np.maximum(samples.sum(axis=2, keepdims=True), 1)
    mean = (samples * means).sum(axis=2, keepdims=True) / count
    sd = np.sqrt((squares + samples * (means - mean) ** 2).sum(axis=2) / count[..., 0])
    still = sd < settings.non_wear_sd * STANDARD_GRAVITY
    low, high = np.where(samples, least, np.inf), np.where(samples, most, -np.inf)
    still &= high.max(axis=2) - low.min(axis=2) < settings.non_wear_range * STANDARD_GRAVITY
    return np.asarray(still.sum(axis=1) >= settings.non_wear_axes)


def wear_of(streams: Streams) -> Wear:
    """Find the non-wear, with windows that advance by one block of `non_wear_step` seconds."""
    sampling = streams.once(sampling_of)
    sampling.require_rate(LOWEST_RATE)
    total, settings = streams.total(), streams.settings
    origin = total.time[0]
    block, window = settings.non_wear_step, settings.non_wear_window
    # Short gaps count as recorded, so a phone that samples in bursts is judged by its bursts.
    watched = join_spans(sampling.recorded, block + 1)
    numbers = cells(watched, origin, block, sampling.timing.dt)
    edges = origin + block * np.union1d(numbers, numbers + 1)
    spreads, recorded = kernels.axis_spreads(*total, edges), seconds_in(watched, edges)
    inside = np.zeros(len(spreads), np.bool_)
    usual = round(window / block)
    # If a gap or the end cuts a block short, the window takes one more block.
    for size in (usual, usual + 1):
        if size <= len(spreads):
            seconds = sliding_window_view(recorded, size)
            fits = (seconds.sum(axis=1) >= WHOLE * window) & (seconds.min(axis=1) > 0)
            if size > usual:
                fits &= seconds.min(axis=1) < WHOLE * block
            still = fits & _still_windows(spreads, size, settings)
            inside |= np.convolve(still, np.ones(size)) > 0
    periods = spans_where(inside, edges)
    return Wear(sampling.recorded, periods, intersect_spans(periods, sampling.recorded))

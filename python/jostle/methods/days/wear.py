"""When the device lay unworn, after van Hees et al. 2013."""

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
WHOLE = 0.99  # of its time, that a step or a window must have recorded


class Wear(NamedTuple):
    """Each is spans."""

    recorded: Floats
    still: Floats  # the union of the still windows, gaps and all
    unworn: Floats  # the recorded part of that

    def worn_seconds(self, edges: Floats) -> Floats:
        return np.maximum(seconds_in(self.recorded, edges) - seconds_in(self.unworn, edges), 0)


def _still_windows(spreads: Floats, size: int, settings: Settings) -> NDArray[np.bool_]:
    windows = sliding_window_view(spreads, size, axis=0)
    samples, (means, squares, least, most) = windows[:, :1], np.split(windows[:, 1:], 4, axis=1)
    count = np.maximum(samples.sum(axis=2, keepdims=True), 1)
    mean = (samples * means).sum(axis=2, keepdims=True) / count
    sd = np.sqrt((squares + samples * (means - mean) ** 2).sum(axis=2) / count[..., 0])
    still = sd < settings.non_wear_sd * STANDARD_GRAVITY
    low, high = np.where(samples, least, np.inf), np.where(samples, most, -np.inf)
    still &= high.max(axis=2) - low.min(axis=2) < settings.non_wear_range * STANDARD_GRAVITY
    return np.asarray(still.sum(axis=1) >= settings.non_wear_axes)


def wear_of(streams: Streams) -> Wear:
    sampling = streams.once(sampling_of)
    sampling.require_rate(LOWEST_RATE)
    total, settings = streams.total(), streams.settings
    origin, step, window = total.time[0], settings.non_wear_step, settings.non_wear_window
    # A phone that samples in bursts is judged by those.
    watched = join_spans(sampling.recorded, step + 1)
    numbers = cells(watched, origin, step, sampling.timing.dt)
    edges = origin + step * np.union1d(numbers, numbers + 1)
    spreads, recorded = kernels.axis_spreads(*total, edges), seconds_in(watched, edges)
    inside = np.zeros(len(spreads), np.bool_)
    # A step that a gap or the end cuts short takes the window one step further.
    for size in (usual := round(window / step), usual + 1):
        if size <= len(spreads):
            seconds = sliding_window_view(recorded, size)
            fits = (seconds.sum(axis=1) >= WHOLE * window) & (seconds.min(axis=1) > 0)
            if size > usual:
                fits &= seconds.min(axis=1) < WHOLE * step
            still = fits & _still_windows(spreads, size, settings)
            inside |= np.convolve(still, np.ones(size)) > 0
    return Wear(
        sampling.recorded,
        periods := spans_where(inside, edges),
        intersect_spans(periods, sampling.recorded),
    )

"""Finds the periods in which the device was not worn, after van Hees et al. 2013."""

from math import inf

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from jostle.base.types import Floats, Table
from jostle.methods.days.reduced import Reduced
from jostle.settings import EDGE_SLACK, STANDARD_GRAVITY, Settings
from jostle.signal.spans import cells, intersect_spans, join_spans, seconds_in, spans_where

WHOLE = 0.99  # A block or a window is whole if this share of it was recorded.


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


def _in_still_windows(spreads: Floats, recorded: Floats, settings: Settings) -> NDArray[np.bool_]:
    """Return whether each block lies in a still window. `recorded` has the seconds of each."""
    block, window = settings.non_wear_step, settings.non_wear_window
    inside = np.zeros(len(spreads), np.bool_)
    usual = round(window / block)
    # If a gap or the end cuts a block short, the window takes one more block.
    for size in (usual, usual + 1):
        if size <= len(spreads):
            seconds = sliding_window_view(recorded, size)
            fits = (seconds.sum(axis=1) >= WHOLE * window) & (seconds.min(axis=1) > EDGE_SLACK)
            if size > usual:
                fits &= seconds.min(axis=1) < WHOLE * block
            still = fits & _still_windows(spreads, size, settings)
            inside |= np.convolve(still, np.ones(size)) > 0
    return inside


class Wear:
    """Finds the non-wear, with windows that advance by one block of `non_wear_step` seconds.

    Attributes
    ----------
    until
        The wear is known up to this time.
    still
        The union of the still windows up to that time, with any gaps in them.
    unworn
        The recorded part of `still`.
    """

    def __init__(self, reduced: Reduced, settings: Settings) -> None:
        self._reduced, self._settings = reduced, settings
        self.until = -inf
        self.still = self.unworn = np.empty((0, 2))
        self._first_edge = -inf  # No window that starts earlier reaches beyond `until`.

    @property
    def needed_from(self) -> float:
        """The recorded spans are needed from this time, to tell a long gap from a short one."""
        return self._first_edge - 3 * self._settings.non_wear_step

    def worn_seconds(self, edges: Floats) -> Floats:
        """Return the worn time in each interval between the edges."""
        recorded = seconds_in(self._reduced.recorded, edges)
        return np.maximum(recorded - seconds_in(self.unworn, edges), 0)

    def advance(self) -> Table:
        """Judge the blocks whose windows have all come, and return the periods that have ended."""
        before = self.until
        self._judge_blocks()
        self.unworn = intersect_spans(self.still, self._reduced.recorded)
        ends = self.unworn[:, 1]
        start, end = self.unworn[(ends >= before) & (ends < self.until)].T
        return {"start": start, "end": end}

    def forget_spans(self, before: float) -> None:
        """Drop the still spans that end before this time."""
        self.still = self.still[self.still[:, 1] >= before]

    def _judge_blocks(self) -> None:
        reduced, block = self._reduced, self._settings.non_wear_step
        # Short gaps count as recorded, so a phone that samples in bursts is judged by its bursts.
        watched = join_spans(reduced.recorded_from(self.needed_from), block + 1)
        numbers = cells(watched, reduced.origin, block, reduced.dt)
        edges = np.unique(reduced.origin + block * np.union1d(numbers, numbers + 1))
        edges = edges[(edges >= self._first_edge) & (edges <= reduced.until + EDGE_SLACK)]
        # A window may reach this many blocks beyond the block that it starts with.
        reach = round(self._settings.non_wear_window / block)
        first = int(np.searchsorted(edges, self.until))
        last = len(edges) - 1 - (0 if reduced.ended else reach)
        if last > first:
            rows = reduced.rows["blocks"]
            places = np.searchsorted(edges, rows[:, 0] + block / 2) - 1
            among = places < len(edges) - 1
            spreads = np.zeros((len(edges) - 1, rows.shape[1] - 1))
            spreads[places[among]] = rows[among, 1:]
            inside = _in_still_windows(spreads, seconds_in(watched, edges), self._settings)
            still = spans_where(inside[first:last], edges[first : last + 1])
            self.still = join_spans(np.concatenate([self.still, still]), block / 2)
            self.until, self._first_edge = edges[last], edges[max(last - reach, 0)]
            reduced.take("blocks", self._first_edge - block / 2)
        if reduced.ended:
            self.until = inf

"""This module gives separate times to samples that share a timestamp or arrived in bursts.

Such a group of samples is a packet. A piece is the packets between two gaps.
"""

import numpy as np
from numpy.typing import NDArray

from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.readers.parse.table import HEAD_ROWS
from jostle.signal.repair import LONGEST_JUMP_BACK

LEAST_SHARED = 0.1  # If a smaller share of rows repeat a time, they are mistakes and are dropped.
BURST_STEP = 0.0015  # s. Phones and wearables do not sample faster.
NEIGHBOURS = 9  # This many packets show what is usual around one of them.
KNOT_SECONDS = 4.0  # The timestamps are followed no closer, which evens out their jitter.

Indexes = NDArray[np.intp]


def _burst_step(time: Floats) -> float:
    """Return the longest time step inside a burst, or 0 if the samples did not come in bursts."""
    steps = np.diff(time[:HEAD_ROWS])
    inside = steps[(steps >= 0) & (steps < BURST_STEP)]
    between = steps[steps > 4 * BURST_STEP]
    if len(inside) < 0.4 * len(steps) or len(between) < max(3, len(steps) / 300):
        return 0
    # A fast logger that pauses to write has even time steps between the pauses.
    uneven = inside.std() > 0.3 * inside.mean()
    return BURST_STEP if uneven and inside.sum() < 0.25 * np.median(between) * len(between) else 0


def packet_starts(time: Floats, values: list[Floats]) -> Indexes | None:
    """Return the first row of each packet, or None if the samples have their own times."""
    burst = _burst_step(time)
    if not burst and kernels.increasing(time):
        return None
    steps = np.diff(time)
    shared = np.flatnonzero(np.abs(steps) <= burst)
    if len(shared) <= max(10, LEAST_SHARED * len(time)) or (steps < -LONGEST_JUMP_BACK).any():
        return None
    sampled = shared[:: len(shared) // 5000 + 1]
    differ = np.logical_or.reduce([(v[sampled] != v[sampled + 1]).any(axis=1) for v in values])
    if differ.mean() < 0.05 or (len(shared) < 0.6 * len(time) and differ.mean() < 0.3):
        return None  # These are rows that were written twice.
    return np.append(0, np.flatnonzero(np.diff(np.maximum.accumulate(time)) > burst) + 1)


def _gaps_after(stamps: Floats, first: Indexes, sizes: Indexes) -> NDArray[np.bool_]:
    """Return whether samples are missing after each packet.

    A packet that is only late leaves no gap, because the next ones catch up. `stamps`, `first` and
    `sizes` are the packets' timestamps, first rows and numbers of rows.
    """
    from scipy.ndimage import median_filter, minimum_filter1d

    spans = np.diff(stamps)
    usual = np.maximum(median_filter(spans, NEIGHBOURS, mode="reflect"), np.quantile(spans, 0.25))
    ordinary = spans <= 4 * usual
    step = (spans[ordinary].sum() / sizes[:-1][ordinary].sum()) if ordinary.any() else np.inf
    local = np.maximum(sizes[:-1], sizes[1:]) * step
    expected = np.maximum(usual, local)
    lag = stamps - first * step
    ahead = minimum_filter1d(lag[::-1], 5, mode="nearest", origin=2)[::-1]
    behind = minimum_filter1d(lag, 5, mode="nearest", origin=2)
    return np.asarray((spans > 1.6 * expected) & (ahead[1:] - behind[:-1] > 0.6 * expected))


def _piece_steps(rows: Floats, seconds: Floats) -> Floats:
    """Return each piece's time step. A piece that is too short to tell takes that of the others."""
    known = rows > 0
    overall = seconds[known].sum() / rows[known].sum()
    return np.where(known, seconds / np.maximum(rows, 1), overall)


def spread(time: Floats, first: Indexes, rate: float | None) -> Floats | None:
    """Return times that are evenly spaced between gaps, or None if the timestamps tell no rate.

    `first` holds the first row of each packet. The times follow `rate`, in Hz, if the timestamps
    allow it. Otherwise they are interpolated between timestamps that are about KNOT_SECONDS apart.
    A piece may begin in the middle of a second, so its second timestamp is the first to be trusted.
    """
    if len(first) < 3:
        return None
    stamps, sizes = time[first], np.diff(first, append=len(time))
    gaps = _gaps_after(stamps, first, sizes)
    starts = np.append(0, np.flatnonzero(gaps) + 1)
    ends = np.append(starts[1:], len(first)) - 1
    trusted = np.minimum(starts + (ends - starts > 1), ends)
    if not (ends > trusted).any():
        return None
    rows, seconds = (first[ends] - first[trusted]) * 1.0, stamps[ends] - stamps[trusted]
    steps = _piece_steps(rows, seconds)
    resolution = float(np.median(np.diff(stamps)))
    slack = np.minimum(resolution, 0.05 * seconds)
    exact = bool(rate and (np.abs(rows / rate - seconds) <= slack + 1e-9).all())
    if rate and exact:
        steps[:] = 1 / rate

    last = first[ends] + sizes[ends] - 1
    begin = np.maximum(stamps[trusted] - (first[trusted] - first[starts]) * steps, stamps[starts])
    piece = np.cumsum(np.append(0, gaps))
    stride = max(4, int(KNOT_SECONDS / resolution))
    place = np.arange(len(first))
    inner = (place > trusted[piece]) & (place <= ends[piece] - stride)
    inner &= (place - trusted[piece]) % stride == 0
    finish = begin + (last - first[starts]) * steps
    if exact:
        inner[:] = False
    else:
        finish = np.maximum(stamps[ends] + (sizes[ends] - 1) * steps, begin)
    knots, order = np.unique(np.concatenate([first[starts], first[inner], last]), return_index=True)
    knot_times = np.concatenate([begin, stamps[inner], finish])[order]
    return np.asarray(np.interp(np.arange(len(time)), knots, knot_times))

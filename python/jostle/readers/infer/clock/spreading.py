"""Gives samples that share a time, or that arrived in bursts, times of their own."""

import numpy as np
from numpy.typing import NDArray

from jostle.base.types import Floats
from jostle.engine import kernels
from jostle.readers.parse.table import HEAD_ROWS
from jostle.signal.repair import DEEPEST_STUMBLE

LEAST_SHARED = 0.1  # of the rows; fewer repeated times are slips, which are dropped
BURST_STEP = 0.0015  # s; phones and wearables do not sample faster
NEIGHBOURS = 9  # groups that tell what is usual around one
KNOT_SECONDS = 4.0  # the stamps are followed no closer, which evens out their jitter

Indexes = NDArray[np.intp]


def _burst_step(time: Floats) -> float:
    """The longest step inside a burst, or 0 if the samples did not come in bursts."""
    steps = np.diff(time[:HEAD_ROWS])
    inside = steps[(steps >= 0) & (steps < BURST_STEP)]
    between = steps[steps > 4 * BURST_STEP]
    if len(inside) < 0.4 * len(steps) or len(between) < max(3, len(steps) / 300):
        return 0
    # A fast logger that pauses to write has even steps in between.
    uneven = inside.std() > 0.3 * inside.mean()
    return BURST_STEP if uneven and inside.sum() < 0.25 * np.median(between) * len(between) else 0


def groups_of(time: Floats, values: list[Floats]) -> Indexes | None:
    """The first row of each packet, or None if the samples have times of their own."""
    burst = _burst_step(time)
    if not burst and kernels.increasing(time):
        return None
    steps = np.diff(time)
    shared = np.flatnonzero(np.abs(steps) <= burst)
    if len(shared) <= max(10, LEAST_SHARED * len(time)) or (steps < -DEEPEST_STUMBLE).any():
        return None
    sampled = shared[:: len(shared) // 5000 + 1]
    differ = np.logical_or.reduce([(v[sampled] != v[sampled + 1]).any(axis=1) for v in values])
    if differ.mean() < 0.05 or (len(shared) < 0.6 * len(time) and differ.mean() < 0.3):
        return None  # rows that were written twice
    return np.append(0, np.flatnonzero(np.diff(np.maximum.accumulate(time)) > burst) + 1)


def _holes(stamps: Floats, first: Indexes, sizes: Indexes) -> NDArray[np.bool_]:
    """Whether samples are missing after each packet. One that is only late is caught up with."""
    from scipy.ndimage import median_filter, minimum_filter1d

    spans = np.diff(stamps)
    usual = np.maximum(median_filter(spans, NEIGHBOURS, mode="reflect"), np.quantile(spans, 0.25))
    plain = spans <= 4 * usual
    step = (spans[plain].sum() / sizes[:-1][plain].sum()) if plain.any() else np.inf
    local = np.maximum(sizes[:-1], sizes[1:]) * step
    expected = np.maximum(usual, local)
    lag = stamps - first * step
    ahead = minimum_filter1d(lag[::-1], 5, mode="nearest", origin=2)[::-1]
    behind = minimum_filter1d(lag, 5, mode="nearest", origin=2)
    return np.asarray((spans > 1.6 * expected) & (ahead[1:] - behind[:-1] > 0.6 * expected))


def _run_steps(rows: Floats, seconds: Floats) -> Floats:
    """Of each run; one too short to tell takes that of the others."""
    known = rows > 0
    overall = seconds[known].sum() / rows[known].sum()
    return np.where(known, seconds / np.maximum(rows, 1), overall)


def spread(time: Floats, first: Indexes, rate: float | None) -> Floats | None:
    """Even steps between holes, at `rate` if the stamps allow it. None if they tell no rate."""
    if len(first) < 3:
        return None
    stamps, sizes = time[first], np.diff(first, append=len(time))
    holes = _holes(stamps, first, sizes)
    starts = np.append(0, np.flatnonzero(holes) + 1)
    ends = np.append(starts[1:], len(first)) - 1
    # A run may begin in the middle of a second, so its second stamp is the first to trust.
    trusted = np.minimum(starts + (ends - starts > 1), ends)
    if not (ends > trusted).any():
        return None
    rows, seconds = (first[ends] - first[trusted]) * 1.0, stamps[ends] - stamps[trusted]
    steps, resolution = _run_steps(rows, seconds), float(np.median(np.diff(stamps)))
    slack = np.minimum(resolution, 0.05 * seconds)
    exact = bool(rate and (np.abs(rows / rate - seconds) <= slack + 1e-9).all())
    if rate and exact:
        steps[:] = 1 / rate

    last = first[ends] + sizes[ends] - 1
    begin = np.maximum(stamps[trusted] - (first[trusted] - first[starts]) * steps, stamps[starts])
    run = np.cumsum(np.append(0, holes))
    every = max(4, int(KNOT_SECONDS / resolution))
    place = np.arange(len(first))
    inner = (
        (place > trusted[run])
        & (place <= ends[run] - every)
        & ((place - trusted[run]) % every == 0)
    )
    inner &= not exact
    finish = begin + (last - first[starts]) * steps
    finish = finish if exact else np.maximum(stamps[ends] + (sizes[ends] - 1) * steps, begin)
    knots, order = np.unique(np.concatenate([first[starts], first[inner], last]), return_index=True)
    return np.asarray(
        np.interp(
            np.arange(len(time)), knots, np.concatenate([begin, stamps[inner], finish])[order]
        )
    )

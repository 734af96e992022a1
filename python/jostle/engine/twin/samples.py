"""The twins of the kernels on time axes and of the descriptive statistics."""

from itertools import pairwise
from math import ceil

import numpy as np
from numpy.typing import NDArray

from jostle.base.flags.reasons import Reason
from jostle.base.types import Floats
from jostle.settings import EDGE_SLACK


def peak(values: Floats) -> float:
    """Return the largest absolute value."""
    return float(np.maximum(values.max(initial=0), -values.min(initial=0)))


def increasing(time: Floats) -> bool:
    """Return whether the times are finite and each is later than the one before."""
    return bool(np.isfinite(time).all() and (time[1:] > time[:-1]).all())


def median_step(time: Floats) -> float:
    return float(np.median(np.diff(time))) if len(time) > 1 else np.nan


def timing(time: Floats, gap: float, gap_steps: float) -> tuple[float, float, int, float, float]:
    """Return the mean time step, its jitter, the gaps, their seconds and the gap limit.

    All are in seconds, except the number of gaps.
    """
    steps = np.diff(time)
    if not len(steps):
        return np.nan, np.nan, 0, 0.0, gap
    if steps.max() <= gap:
        return float(steps.mean()), float(steps.std()), 0, 0.0, gap
    longest = max(gap, gap_steps * float(np.median(steps)))
    gaps, steps = steps[steps > longest], steps[steps <= longest]
    return float(steps.mean()), float(steps.std()), len(gaps), float(gaps.sum()), longest


def piece_times(time: Floats, longest_step: float) -> Floats:
    """Return the first and the last time of each piece between gaps."""
    return time[[(piece.start, piece.stop - 1) for piece in pieces(time, longest_step)]]


def pieces(time: Floats, longest_step: float) -> list[slice]:
    """Split the samples at every time step that is longer than `longest_step` seconds."""
    edges = [0, *(np.flatnonzero(np.diff(time) > longest_step) + 1), len(time)]
    return [slice(first, last) for first, last in pairwise(edges)]


def equal_parts(rows: slice, longest: int) -> list[slice]:
    """Split the rows into equal parts of at most `longest` rows. The first is the shortest."""
    size = rows.stop - rows.start
    count = ceil(size / longest)
    return [slice(*ends) for ends in pairwise(rows.start + size * np.arange(count + 1) // count)]


def awake_rows(time: Floats, idle: Floats) -> list[slice]:
    """Return the rows outside idle sleep. `idle` has the start and end of each period, in seconds.

    >>> awake_rows(np.arange(10.0), np.array([[2, 4], [8, 11], [12, 13]]))
    [slice(0, 2, None), slice(4, 8, None)]
    """
    asleep = np.searchsorted(time, idle - EDGE_SLACK)
    edges = [0, *asleep[asleep[:, 0] < asleep[:, 1]].ravel().tolist(), len(time)]
    parts = [
        slice(*ends) for ends in zip(edges[::2], edges[1::2], strict=True) if ends[0] < ends[1]
    ]
    if sum(part.stop - part.start for part in parts) < 2:
        raise Reason.IDLE_THROUGHOUT.refusal()
    return parts


def lengths(vectors: Floats, scale: float = 1) -> Floats:
    """Return the magnitude of each vector, multiplied by `scale`."""
    result: Floats = np.einsum("ij,ij->i", vectors, vectors)
    np.sqrt(result, out=result)
    result *= scale
    return result


def directions(vectors: Floats) -> Floats:
    """Scale each vector to length 1. A zero vector becomes the z axis."""
    vectors = np.where(lengths(vectors)[:, None] == 0, [0, 0, 1], vectors)
    return vectors / lengths(vectors)[:, None]


def steady_lengths(vectors: Floats, size: int, stretches: int) -> list[float]:
    """Return the quartiles of the magnitudes of the mean vectors of evenly spaced windows."""
    size = min(size, len(vectors))
    if size == 0:
        return [np.nan] * 3
    count = min(stretches, len(vectors) // size)
    starts = (len(vectors) - size) * np.arange(count) // max(count - 1, 1)
    means = vectors[starts[:, None] + np.arange(size)].mean(axis=1)
    return [float(each) for each in np.quantile(lengths(means), [0.25, 0.5, 0.75])]


def six_numbers(values: Floats) -> list[float]:
    """Return the minimum, first quartile, median, mean, third quartile and maximum."""
    if not len(values):
        return [np.nan] * 6
    numbers = np.quantile(values, [0, 0.25, 0.5, 0.75, 1]).tolist()
    return [*numbers[:3], float(values.mean()), *numbers[3:]]


def resample(
    time: Floats, values: Floats, longest_step: float, reach: float, wanted: Floats
) -> tuple[Floats, NDArray[np.bool_]]:
    """Interpolate linearly at the times `wanted`, and say which of them the samples cover."""
    before = np.maximum(np.searchsorted(time, wanted, "right") - 1, 0)
    after = np.minimum(before + 1, len(time) - 1)
    since, step = wanted - time[before], time[after] - time[before]
    inside = (since >= 0) & (step > 0) & (step <= longest_step)
    share = np.where(inside, since / np.where(inside, step, 1), since > step / 2)
    first, second = values[before], values[after]
    if values.shape[1] == 4:
        second[np.einsum("ij,ij->i", first, second) < 0] *= -1
    covered = inside | (np.abs(since - share * step) <= reach)
    return (1 - share[:, None]) * first + share[:, None] * second, covered

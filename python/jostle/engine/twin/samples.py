"""Time axes and plain statistics."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from jostle.base.types import Floats


def peak(values: Floats) -> float:
    return float(np.maximum(values.max(initial=0), -values.min(initial=0)))


def increasing(time: Floats) -> bool:
    return bool(
        (time[1:] > time[:-1]).all()
        and np.isfinite(time[:1]).all()
        and np.isfinite(time[-1:]).all()
    )


def median_step(time: Floats) -> float:
    return float(np.median(np.diff(time))) if len(time) > 1 else np.nan


def timing(time: Floats, gap: float, gap_steps: float) -> tuple[float, float, int, float, float]:
    steps = np.diff(time)
    if not len(steps):
        return np.nan, np.nan, 0, 0.0, gap
    if steps.max() <= gap:
        return float(steps.mean()), float(steps.std()), 0, 0.0, gap
    longest = max(gap, gap_steps * float(np.median(steps)))
    gaps, steps = steps[steps > longest], steps[steps <= longest]
    return float(steps.mean()), float(steps.std()), len(gaps), float(gaps.sum()), longest


def piece_times(time: Floats, longest_step: float) -> Floats:
    return time[[(piece.start, piece.stop - 1) for piece in pieces(time, longest_step)]]


def pieces(time: Floats, longest_step: float) -> list[slice]:
    edges = [0, *(np.flatnonzero(np.diff(time) > longest_step) + 1), len(time)]
    return [slice(first, last) for first, last in pairwise(edges)]


def lengths(vectors: Floats, scale: float = 1) -> Floats:
    result: Floats = np.einsum("ij,ij->i", vectors, vectors)
    np.sqrt(result, out=result)
    result *= scale
    return result


def least_square(vectors: Floats) -> float:
    return float(np.einsum("ij,ij->i", vectors, vectors).min(initial=np.inf))


def directions(vectors: Floats, overwrite: bool) -> Floats:
    found = lengths(vectors)
    falling = np.flatnonzero(found == 0)
    found[falling] = 1
    result: Floats = np.divide(vectors, found[:, None], out=vectors if overwrite else None)
    result[falling] = 0, 0, 1
    return result


def steady_lengths(vectors: Floats, size: int, stretches: int) -> list[float]:
    if not (size := min(size, len(vectors))):
        return [np.nan] * 3
    count = min(stretches, len(vectors) // size)
    starts = (len(vectors) - size) * np.arange(count) // max(count - 1, 1)
    means = vectors[starts[:, None] + np.arange(size)].mean(axis=1)
    return [float(each) for each in np.quantile(lengths(means), [0.25, 0.5, 0.75])]


def six_numbers(values: Floats) -> list[float]:
    if not len(values):
        return [np.nan] * 6
    numbers = np.quantile(values, [0, 0.25, 0.5, 0.75, 1]).tolist()
    return [*numbers[:3], float(values.mean()), *numbers[3:]]


def saturated_samples(vectors: Floats, least: float) -> int:
    extreme = (vectors == vectors.max(axis=0, initial=least)) | (
        vectors == vectors.min(axis=0, initial=-least)
    )
    held = extreme[2:] & (vectors[2:] == vectors[1:-1]) & (vectors[2:] == vectors[:-2])
    return int(np.count_nonzero((extreme & held.any(axis=0)).any(axis=1)))


def resample(
    time: Floats, values: Floats, longest_step: float, reach: float, wanted: Floats
) -> tuple[Floats, NDArray[np.bool_]]:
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

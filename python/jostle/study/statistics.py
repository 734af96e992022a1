"""Runs t tests on logarithms or on plain values, for every column at once.

The arrays `a` and `b` hold the two groups, with a row for each sample. NaN is a missing value.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtr, stdtrit

from jostle.base.types import Floats


class Ratios(NamedTuple):
    """The ratio of two means with its interval, the p value, and the numbers of samples."""

    ratio: Floats
    low: Floats
    high: Floats
    p: Floats
    count_a: NDArray[np.int64]
    count_b: NDArray[np.int64]


class Differences(NamedTuple):
    """Two ordinary means, and their difference with its interval."""

    mean_a: Floats
    mean_b: Floats
    difference: Floats
    difference_low: Floats
    difference_high: Floats


HALVINGS = 60  # After this many, the range of an angle is less than the rounding of a double.
LEAST_VARIANCE = 1e-26  # For numbers near 1, a smaller variance is only rounding.


def _divide(numerator: Floats, denominator: NDArray[np.number]) -> Floats:
    """Divide, and give NaN where the denominator is not positive."""
    return numerator / np.where(denominator > 0, denominator, np.nan)


def means_within(values: Floats, groups: NDArray[np.int64], count: int) -> Floats:
    """Return the mean row of each of `count` groups. `groups` gives the group of each row."""
    sums, known = np.zeros((2, count, values.shape[1]))
    np.add.at(sums, groups, np.nan_to_num(values))
    np.add.at(known, groups, ~np.isnan(values))
    return _divide(sums, known)


def _count(values: Floats) -> NDArray[np.int64]:
    return np.asarray(np.count_nonzero(~np.isnan(values), axis=0))


def _moments(values: Floats) -> tuple[Floats, Floats, NDArray[np.int64]]:
    """Return the mean, the variance of that mean, and the count."""
    count = _count(values)
    mean = _divide(np.nansum(values, axis=0), count)
    return mean, _divide(np.nansum((values - mean) ** 2, axis=0), count * (count - 1)), count


def _contrast(a: Floats, b: Floats, paired: bool) -> tuple[Floats, Floats, Floats]:
    """Return the mean of `a` minus that of `b`, its variance, and the degrees of freedom."""
    if paired:
        mean, variance, count = _moments(a - b)
        return mean, variance, np.maximum(count - 1.0, 1)
    mean_a, var_a, count_a = _moments(a)
    mean_b, var_b, count_b = _moments(b)
    parts = _divide(var_a**2, count_a - 1) + _divide(var_b**2, count_b - 1)
    return mean_a - mean_b, var_a + var_b, _divide((var_a + var_b) ** 2, parts)


def _t_test(a: Floats, b: Floats, confidence: float, paired: bool) -> tuple[Floats, Floats, Floats]:
    """Return the difference of the means, half the width of its interval, and the p value.

    The last two are NaN if the values do not vary at all.
    """
    mean, variance, freedom = _contrast(a, b, paired)
    error = np.sqrt(np.where(variance > LEAST_VARIANCE, variance, np.nan))
    margin = stdtrit(freedom, (1 + confidence) / 2) * error
    return mean, margin, 2 * stdtr(freedom, -np.abs(mean) / error)


def geometric_test(a: Floats, b: Floats, confidence: float, paired: bool) -> Ratios:
    """Compare geometric means by Welch's or the paired t test. `a` and `b` hold logarithms."""
    mean, margin, p = _t_test(a, b, confidence, paired)
    margin = np.minimum(margin, 200)  # A wider one could overflow the exponential.
    counts = (_count(a - b), _count(a - b)) if paired else (_count(a), _count(b))
    return Ratios(np.exp(mean), np.exp(mean - margin), np.exp(mean + margin), p, *counts)


def _fieller_bound(a: Floats, b: Floats, paired: bool, confidence: float, end: float) -> Floats:
    """Return one end of Fieller's interval for the ratio of the means.

    The interval holds each ratio r for which the t test finds no difference between `a` and r times
    `b`. The search is a bisection over the angle whose tangent is r, from the ratio of the means to
    `end`. That is 0 for the lower bound, and a right angle for the upper one, which is infinite if
    the mean of `b` may be 0.
    """

    def holds(angle: Floats) -> NDArray[np.bool_]:
        mean, variance, freedom = _contrast(a * np.cos(angle), b * np.sin(angle), paired)
        return np.asarray(
            np.abs(mean) <= stdtrit(freedom, (1 + confidence) / 2) * np.sqrt(variance)
        )

    inside = np.arctan2(_moments(a)[0], _moments(b)[0])
    outside = np.full_like(inside, end)
    # A ratio of 1 is tried first, so that the interval holds it exactly when the p value says so.
    one = np.full_like(inside, np.pi / 4)
    passes_one = (inside - one) * (outside - one) < 0
    holds_one = holds(one)
    inside = np.where(passes_one & holds_one, one, inside)
    outside = np.where(passes_one & ~holds_one, one, outside)
    unbounded = holds(outside)
    for _ in range(HALVINGS):
        middle = (inside + outside) / 2
        held = holds(middle)
        inside, outside = np.where(held, middle, inside), np.where(held, outside, middle)
    return np.where(unbounded, np.inf if end else 0.0, np.tan(inside))


def ordinary_test(
    a: Floats, b: Floats, confidence: float, paired: bool
) -> tuple[Ratios, Differences]:
    """Compare ordinary means by Welch's or the paired t test on the values, which may be 0.

    The ratio has no interval if a value is negative, or if a group has only zeros. Zeros tell
    nothing of how large its other values might be.
    """
    if paired:
        lacking = np.isnan(a) | np.isnan(b)
        a, b = np.where(lacking, np.nan, a), np.where(lacking, np.nan, b)
    mean_a, _, count_a = _moments(a)
    mean_b, _, count_b = _moments(b)
    both = np.nan_to_num(np.vstack([a, b]))
    scale = np.where(both.any(axis=0), np.abs(both).max(axis=0), 1.0)
    a, b = a / scale, b / scale  # LEAST_VARIANCE holds for numbers near 1.

    _, margin, p = _t_test(a, b, confidence, paired)
    margin *= scale
    difference = mean_a - mean_b

    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = mean_a / mean_b
    has_interval = ~np.isnan(p) & (mean_a > 0) & (mean_b > 0) & (both >= 0).all(axis=0)
    low, high = (
        np.where(has_interval, _fieller_bound(a, b, paired, confidence, end), np.nan)
        for end in (0.0, np.pi / 2)
    )
    return (
        Ratios(ratio, low, high, p, count_a, count_b),
        Differences(mean_a, mean_b, difference, difference - margin, difference + margin),
    )


def holm(p: Floats, level: float) -> NDArray[np.bool_]:
    """Mark the tests that stay significant after Holm's correction.

    The chance that any test is marked falsely is at most `level`.
    """
    order = np.argsort(p)[: np.count_nonzero(~np.isnan(p))]
    significant = np.zeros(len(p), bool)
    significant[order] = np.logical_and.accumulate(p[order] * np.arange(len(order), 0, -1) <= level)
    return significant

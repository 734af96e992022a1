"""t tests on logarithms or on plain values, for every column at once. NaN is a missing value."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtr, stdtrit

from jostle.base.types import Floats


class Ratios(NamedTuple):
    ratio: Floats
    low: Floats
    high: Floats
    p: Floats
    count_a: NDArray[np.int64]
    count_b: NDArray[np.int64]


class Differences(NamedTuple):
    """Of ordinary means."""

    mean_a: Floats
    mean_b: Floats
    difference: Floats
    difference_low: Floats
    difference_high: Floats


HALVINGS = 60  # of an angle's range, which leaves less than the rounding of a double
LEAST_VARIANCE = 1e-26  # of numbers near 1; less than this is rounding


def _over(top: Floats, bottom: NDArray[np.number]) -> Floats:
    return top / np.where(bottom > 0, bottom, np.nan)


def means_within(values: Floats, groups: NDArray[np.int64], count: int) -> Floats:
    """A row for each group."""
    sums, known = np.zeros((2, count, values.shape[1]))
    np.add.at(sums, groups, np.nan_to_num(values))
    np.add.at(known, groups, ~np.isnan(values))
    return _over(sums, known)


def _moments(values: Floats) -> tuple[Floats, Floats, NDArray[np.int64]]:
    """The mean, the variance of that mean, and the count."""
    count = np.count_nonzero(~np.isnan(values), axis=0)
    mean = _over(np.nansum(values, axis=0), count)
    return mean, _over(np.nansum((values - mean) ** 2, axis=0), count * (count - 1)), count


def _tested(mean: Floats, variance: Floats, freedom: Floats, confidence: float) -> list[Floats]:
    """Values that do not vary at all give no test."""
    error = np.sqrt(np.where(variance > LEAST_VARIANCE, variance, np.nan))
    reach = np.minimum(stdtrit(freedom, (1 + confidence) / 2) * error, 200)
    p = 2 * stdtr(freedom, -np.abs(mean) / error)
    return [np.exp(mean), np.exp(mean - reach), np.exp(mean + reach), p]


def welch_test(a: Floats, b: Floats, confidence: float) -> Ratios:
    (mean_a, var_a, count_a), (mean_b, var_b, count_b) = _moments(a), _moments(b)
    parts = _over(var_a**2, count_a - 1) + _over(var_b**2, count_b - 1)
    freedom = _over((var_a + var_b) ** 2, parts)
    ratio, low, high, p = _tested(mean_a - mean_b, var_a + var_b, freedom, confidence)
    return Ratios(ratio, low, high, p, count_a, count_b)


def paired_test(a: Floats, b: Floats, confidence: float) -> Ratios:
    mean, variance, count = _moments(a - b)
    ratio, low, high, p = _tested(mean, variance, np.maximum(count - 1.0, 1), confidence)
    return Ratios(ratio, low, high, p, count, count.copy())


def _contrast(a: Floats, b: Floats, paired: bool) -> tuple[Floats, Floats, Floats]:
    """The mean of `a` less that of `b`, its standard error, and the degrees of freedom."""
    if paired:
        mean, variance, count = _moments(a - b)
        return mean, np.sqrt(variance), np.maximum(count - 1.0, 1)
    (mean_a, var_a, count_a), (mean_b, var_b, count_b) = _moments(a), _moments(b)
    parts = _over(var_a**2, count_a - 1) + _over(var_b**2, count_b - 1)
    return mean_a - mean_b, np.sqrt(var_a + var_b), _over((var_a + var_b) ** 2, parts)


def _fieller_bound(a: Floats, b: Floats, paired: bool, confidence: float, end: float) -> Floats:
    """Fieller's interval holds each ratio r for which the t test finds `a` and r `b` alike.

    The search is over the angle whose tangent is r, from the ratio of the means to `end`: 0 for the
    lower bound, and a right angle for the upper, which is infinite if the mean of `b` may be 0.
    """

    def holds(angle: Floats) -> NDArray[np.bool_]:
        mean, error, freedom = _contrast(a * np.cos(angle), b * np.sin(angle), paired)
        return np.asarray(np.abs(mean) <= stdtrit(freedom, (1 + confidence) / 2) * error)

    inside = np.arctan2(_moments(a)[0], _moments(b)[0])
    outside, one = np.full_like(inside, end), np.full_like(inside, np.pi / 4)
    # A ratio of 1 is tried first, so that the interval holds it exactly when the p value says so.
    passes_one, holds_one = (inside - one) * (outside - one) < 0, holds(one)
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
    """Welch's or the paired t test on the values themselves, which may be 0.

    The ratio has no interval if a value is negative, or if a group has only zeros: those tell
    nothing of how large its other values might be.
    """
    if paired:
        lacking = np.isnan(a) | np.isnan(b)
        a, b = np.where(lacking, np.nan, a), np.where(lacking, np.nan, b)
    (mean_a, _, count_a), (mean_b, _, count_b) = _moments(a), _moments(b)
    both = np.nan_to_num(np.vstack([a, b]))
    scale = np.where(both.any(axis=0), np.abs(both).max(axis=0), 1.0)
    a, b = a / scale, b / scale

    mean, error, freedom = _contrast(a, b, paired)
    error = np.where(error**2 > LEAST_VARIANCE, error, np.nan)
    p = 2 * stdtr(freedom, -np.abs(mean) / error)
    reach = stdtrit(freedom, (1 + confidence) / 2) * error * scale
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
        Differences(mean_a, mean_b, difference, difference - reach, difference + reach),
    )


def holm(p: Floats, level: float) -> NDArray[np.bool_]:
    """Which tests stay significant, with a chance of `level` that any does so falsely."""
    order = np.argsort(p)[: np.count_nonzero(~np.isnan(p))]
    significant = np.zeros(len(p), bool)
    significant[order] = np.logical_and.accumulate(p[order] * np.arange(len(order), 0, -1) <= level)
    return significant

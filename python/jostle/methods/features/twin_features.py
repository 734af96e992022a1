"""The twin of the hourly motion features. See cpp/core/methods/features."""

from itertools import pairwise
from math import ceil, log2

import numpy as np
from numpy.typing import NDArray

from jostle.base.types import Floats
from jostle.engine.twin.rate import even_times, spline
from jostle.engine.twin.rotation import angles
from jostle.engine.twin.samples import lengths, pieces
from jostle.settings import EDGE_SLACK, STANDARD_GRAVITY, Settings
from jostle.signal.timing import needs_even_steps, timing

ROUNDING_VARIANCE = 1e-20  # A smaller variance is only rounding error.


def _moving(time: Floats, magnitude: Floats, settings: Settings) -> NDArray[np.bool_]:
    """Return whether each sample of one piece is moving, by the mean absolute deviation."""
    index = np.arange(len(time))
    firsts = np.searchsorted(time, time - settings.moving_window + EDGE_SLACK, "right")
    counts = np.maximum(index + 1 - firsts, 1)
    sums = np.concatenate([[0], np.cumsum(magnitude - magnitude[0])])
    mean = magnitude[0] + (sums[index + 1] - sums[index + 1 - counts]) / counts
    distance = np.zeros(len(time))
    for lag in range(counts.max()):
        deviation = np.abs(magnitude[: len(time) - lag] - mean[lag:])
        distance[lag:] += np.where(counts[lag:] > lag, deviation, 0)
    strong = distance / counts >= settings.moving_threshold
    reached = np.maximum.accumulate(np.where(strong, time, -np.inf))
    return np.asarray(time - reached <= settings.moving_hold + EDGE_SLACK)


def _strongest_frequencies(periods: list[Floats], dt: float, resolution: float) -> Floats:
    """Return the three strongest frequencies in Hz, by Welch's method over all periods."""
    needed = int(np.clip(np.ceil(1 / (dt * resolution) - EDGE_SLACK), 8, 1 << 22))
    length = 2 ** ceil(log2(needed))
    power = np.zeros(length // 2 + 1)
    for period in periods:
        size = min(length, len(period))
        hops = ceil((len(period) - size) / (length // 2))
        starts = (len(period) - size) * np.arange(hops + 1) // max(hops, 1)
        segments = period[starts[:, None] + np.arange(size)]
        taper = np.sin(np.pi * (np.arange(size) + 0.5) / size) ** 2
        spectra = np.fft.rfft((segments - segments.mean(axis=1, keepdims=True)) * taper, length)
        power += (np.abs(spectra) ** 2).mean(axis=0) * len(period) / size
    inner = power[1:-1]
    is_peak = (inner > 1e-10 * max(1, power.max())) & (inner > power[:-2]) & (inner >= power[2:])
    peaks = np.flatnonzero(is_peak) + 1
    left, centre, right = (
        np.log(np.maximum(power[peaks + side], 1e-3 * power[peaks])) for side in (-1, 0, 1)
    )
    curvature = left - 2 * centre + right
    shift = (left - right) / np.where(curvature < 0, 2 * curvature, np.inf)
    ranked = ((peaks + shift) / (length * dt))[np.argsort((left - right) * shift / 4 - centre)]
    return np.concatenate([ranked, np.full(3, np.nan)])[:3]


def _parts(vectors: Floats, up: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the magnitude of each vector, and its components along and across `up`."""
    vertical = np.einsum("ij,ij->i", vectors, up)
    return lengths(vectors), vertical, lengths(vectors - vertical[:, None] * up)


def _interquartile_range(values: Floats) -> float:
    return float(np.ptp(np.quantile(values, [0.25, 0.75])))


def _correlation(a: Floats, b: Floats) -> float:
    return float(np.corrcoef(a, b)[0, 1]) if min(a.var(), b.var()) >= ROUNDING_VARIANCE else np.nan


def _describe_movement(
    f: Floats,
    time: Floats,
    total: Floats,
    up: Floats,
    gyro: Floats | None,
    joined: NDArray[np.bool_],
) -> Floats:
    """Fill in f2 to f24 from the moving samples, and return their vertical acceleration."""
    magnitude, vertical, horizontal = _parts(total, up)
    signals = {2: magnitude, 10: horizontal, 12: vertical}
    if gyro is not None and not np.isnan(gyro[:, 0]).all():
        known = ~np.isnan(gyro[:, 0])
        signals[8], signals[16], signals[14] = _parts(gyro[known], up[known])
        f[21], f[22] = _interquartile_range(signals[16]), _interquartile_range(signals[14])
    for number, signal in signals.items():
        f[number], f[number + 1] = signal.mean(), signal.var()
    if f[3] >= ROUNDING_VARIANCE:
        standard = (magnitude - f[2]) / np.sqrt(f[3])
        f[4], f[5] = np.mean(standard**4), np.mean(standard**3)
    f[6], f[7], f[20] = magnitude.min(), magnitude.max(), _interquartile_range(magnitude)
    f[18] = _correlation(vertical, magnitude)
    f[19] = _correlation(vertical, horizontal)
    steps, crossing = np.diff(time), joined & np.diff(vertical > STANDARD_GRAVITY)
    if crossing.any():
        f[23] = np.abs(np.diff(vertical) / steps)[crossing].max()
    if joined.any():
        f[24] = angles(up[1:], up[:-1])[joined].sum() / steps[joined].sum()
    return vertical


def hourly_features(
    time: Floats, total: Floats, up: Floats, gyro: Floats | None, hours: Floats, settings: Settings
) -> Floats:
    """Return a row for each hour: the recorded seconds, and then f1 (left NaN) to f35."""
    steps = timing(time, settings)
    dt, longest_step, magnitude = steps.dt, steps.longest_step, lengths(total)
    uneven = needs_even_steps(time, steps, settings)
    moving = np.concatenate(
        [_moving(time[piece], magnitude[piece], settings) for piece in pieces(time, longest_step)]
    )
    follows = np.concatenate([[False], np.diff(time) <= longest_step, [False]])
    until = np.where(follows[1:], np.roll(time, -1), time + dt)
    rows = np.full((len(hours), 36), np.nan)
    spans = pairwise([0, *np.searchsorted(time, hours[:, 1] - EDGE_SLACK)])
    for f, (start, end), (first, last) in zip(rows, hours, spans, strict=True):
        breaks = ~follows[first + 1 : last] | np.diff(moving[first:last])
        firsts = np.concatenate([[first], np.flatnonzero(breaks) + first + 1])
        ends = np.append(firsts[1:], last)
        since = np.where((firsts == first) & follows[first], start, time[firsts])
        seconds, active = np.minimum(end, until[ends - 1]) - since, moving[firsts]
        f[0] = seconds.sum()
        f[29] = seconds[active].sum() / f[0]
        if active.any():
            kept = np.flatnonzero(moving[first:last]) + first
            joined = (np.diff(kept) == 1) & follows[kept[1:]]
            vertical = _describe_movement(
                f, time[kept], total[kept], up[kept], None if gyro is None else gyro[kept], joined
            )
            cuts = np.flatnonzero(~joined) + 1
            periods = np.split(vertical, cuts)
            if uneven:
                periods = [
                    spline(at, period[:, None], np.inf, even_times(at, dt, np.inf))[:, 0]
                    for at, period in zip(np.split(time[kept], cuts), periods, strict=True)
                ]
            f[25] = seconds[active].sum()
            f[26:29] = _strongest_frequencies(periods, dt, settings.peak_resolution)
        still = seconds[~active]
        if len(still):
            f[30:33] = still.var(), still.mean(), _interquartile_range(still)
            f[33] = f[30] / f[32] if f[32] > EDGE_SLACK else np.nan
    return rows

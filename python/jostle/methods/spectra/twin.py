"""The twins of the spectra, their peaks, the g-force and the band power.

See cpp/core/methods/spectra.
"""

from itertools import pairwise
from math import ceil, floor, inf, sqrt
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from jostle.base.flags.reasons import Reason
from jostle.base.types import Floats
from jostle.engine.twin.averages import smooth
from jostle.engine.twin.samples import lengths
from jostle.settings import EDGE_SLACK, Settings
from jostle.signal.timing import resample_evenly, timing
from jostle.trip import Stream

FAINTEST = 1e-12  # g, as in spectra.hpp
TIE, FAINTEST_PEAK = 1e-6, 1e-12  # as in fine_spectrum.cpp


def power_spectrum(vectors: Floats, scale: float) -> Floats:
    """Return `scale` times the squared DFT, summed over the axes."""
    parts = np.ascontiguousarray(np.fft.rfft(vectors, axis=0)).view(np.float64)
    power: Floats = scale * np.einsum("ij,ij->i", parts, parts)
    return power


def _two_sided(power: Floats, samples: int) -> Floats:
    """Double each bin that has a mirror bin, which 0 Hz and the Nyquist frequency do not."""
    doubled = power.copy()
    doubled[1 : (samples + 1) // 2] *= 2
    return doubled


def _fine_density(power: Floats, samples: int, duration: float, settings: Settings) -> Floats:
    """Return the mean density in (m/s²)²/Hz in the window around each fine frequency."""
    ratio = 2 ** (1 / settings.fine_steps)
    centres = settings.fine_frequencies * duration  # in bins
    low, high = centres / ratio, centres * ratio
    lacking = np.maximum(settings.fine_bins - (high - low), 0) / 2
    low, high = low - lacking, high + lacking
    known = (low >= 0.5) & (high <= samples / 2 * (1 + 1e-9))
    low, high, padded = low[known], np.minimum(high[known], samples / 2), np.append(power, [0, 0])
    first, last = (low + 0.5).astype(np.int64), (high + 0.5).astype(np.int64)
    inner = np.add.reduceat(padded, np.column_stack([first + 1, last]).ravel())[::2]
    area = np.where(last > first + 1, inner, 0) + padded[last] * (high + 0.5 - last)
    area += padded[first] * (np.where(last > first, first + 0.5, first - 0.5) - low)
    density = np.full(len(known), np.nan)
    density[known] = 2 * area / (duration * (high - low))
    return density


def _local_maxima(density: Floats, neighbours: int) -> list[int]:
    """Return the positions that are higher than their `neighbours` on each side."""
    reach = min(neighbours, len(density))
    near = sliding_window_view(np.pad(density, reach, constant_values=np.nan), 2 * reach + 1)
    beaten = (near[:, :reach] >= density[:, None] * (1 - TIE)).any(axis=1)
    beaten |= (near[:, reach + 1 :] > density[:, None] * (1 + TIE)).any(axis=1)
    inside = ~np.isnan(near[:, reach - 1] + near[:, reach + 1])
    return [*np.flatnonzero(inside & ~beaten & (density > 0)).tolist()]


def _peaks(
    power: Floats, duration: float, density: Floats, settings: Settings, mean_square: float
) -> Floats:
    """Return a row for each peak: its frequency in Hz, its RMS in m/s² and its prominence."""
    peaks: list[tuple[float, float, float]] = []
    for at in _local_maxima(density, settings.peak_neighbours):
        near = density[max(0, at - settings.peak_background) : at + settings.peak_background + 1]
        median = float(np.median(near[~np.isnan(near)]))
        if not density[at] > settings.peak_prominence * median:
            continue
        middle = settings.fine_frequencies[at] * duration
        two_steps = middle * (2 ** (2 / settings.fine_steps) - 1)
        reach = max(two_steps, settings.fine_bins / 2) + EDGE_SLACK
        first = max(1, ceil(middle - reach))
        part = power[first : floor(middle + reach) + 1]
        rms = sqrt(2 * part.sum()) / duration
        if not rms**2 > FAINTEST_PEAK * mean_square:
            continue
        frequency = np.average(np.arange(first, first + len(part)), weights=part) / duration
        peak = frequency, rms, density[at] / median if median else inf
        if not peaks or (frequency - peaks[-1][0]) * duration > 1:
            peaks.append(peak)
        elif rms > peaks[-1][1] * (1 + TIE):
            peaks[-1] = peak
    return np.array(peaks).reshape(-1, 3)


def trip_spectrum(
    time: Floats, linear: Floats, frequency: Floats, settings: Settings
) -> dict[str, Any]:
    """Return the fields of a `TripSpectrum`, from every bin and in double precision."""
    steps, g, window = timing(time, settings), settings.g, settings.window
    peak = float(lengths(linear, 1 / g).max())  # It is a measured value, not an interpolated one.
    if peak < FAINTEST:
        raise Reason.DEAD_SENSOR.refusal()
    (time, vectors), dt = resample_evenly(Stream(time, linear), steps, settings), steps.dt
    force = lengths(vectors, 1 / g)
    bins = np.asarray(np.fft.rfftfreq(len(vectors), dt), np.float64)
    power = power_spectrum(vectors, dt * dt)
    interpolated = np.interp(frequency, smooth(bins, window), smooth(power, window))
    interpolated[frequency > 0.5 / dt] = np.nan
    duration = len(vectors) * dt
    squares = _two_sided(power, len(vectors)) / duration**2
    edges = np.array(settings.band_edges) * duration  # in bins
    inner = np.minimum(np.ceil(edges), len(bins)).astype(np.int64)
    bands = [
        squares[first:last].sum() if last > first else np.nan
        for first, last in pairwise([0, *inner, len(bins)])
    ]
    total = float(squares.sum())
    above = float(squares[int(min(frequency.max(initial=0) * duration, len(bins))) + 1 :].sum())
    density = _fine_density(power, len(vectors), duration, settings)
    factor = 2 / (g * g * len(time) * dt)
    return {
        "power": interpolated * factor if settings.scaling == "density" else interpolated,
        "dt": dt,
        "samples": len(time),
        "mean_g_force": float(force.mean()),
        "rms_g_force": sqrt(np.einsum("i,i", force, force) / len(force)),
        "peak_g_force": peak,
        "band_rms": np.sqrt(bands) / g,
        "density_factor": factor,
        "trace_time": smooth(time, window),
        "trace": smooth(force, window),
        "fine_density": density / (g * g),
        "peaks": _peaks(power, duration, density, settings, total),
        "above_grid": above / total if total else np.nan,
    }


def integrated_power(
    frequency: Floats, power: Floats, *, low: float, high: float
) -> tuple[float, float, float]:
    """Return the integral from `low` to `high` Hz, and the ends of the part that is covered."""
    if low == high == frequency[-1] and not np.isnan(power[-1]):
        return 0, low, high
    left, right = np.maximum(low, frequency[:-1]), np.minimum(high, frequency[1:])
    inside = (left < right) if low < high else (frequency[:-1] <= low) & (low < frequency[1:])
    steps = np.flatnonzero(inside & ~np.isnan(power[:-1] + power[1:]))
    if not len(steps):
        return np.nan, np.nan, np.nan
    left, right = left[steps], right[steps]
    heights = np.interp((left + right) / 2, frequency, power)
    return float(((right - left) * heights).sum()), float(left[0]), float(right[-1])

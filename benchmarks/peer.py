"""This does the main job as a good NumPy program would, with a choice of FFT and no jostle.

python -m benchmarks.peer numpy|pyfftw|ducc0|read SOURCE RESULTS.h5
"""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

Array = Any
Transform = Callable[[Array], Array]

# These are jostle's default settings. docs/methods.md describes each step.
CLIP = 20.0  # s, cut from each end
WINDOW = 100  # values in each block of the smoothing
G = 9.8  # m/s²
GRID = np.logspace(-1, 1.5, 1000)  # Hz, of the smoothed curve
BAND_EDGES = [0, 10**-0.5, 10**0.75]  # Hz
CENTRES = 2 ** (np.arange(-79, 120) / 24)  # Hz, of the fine spectrum


def transform(library: str) -> Transform:
    """Return the library's real FFT, which transforms each row of an array of shape (3, n)."""
    if library == "ducc0":
        import ducc0

        return partial(ducc0.fft.r2c, axes=(1,))
    if library == "pyfftw":
        from pyfftw import builders

        return lambda axes: builders.rfft(axes, planner_effort="FFTW_ESTIMATE", threads=1)()
    return np.fft.rfft


def smooth(values: Array) -> Array:
    starts = np.arange(0, len(values), WINDOW)
    return np.add.reduceat(values, starts) / np.diff(starts, append=len(values))


def fine_density(power: Array, samples: int, duration: float) -> Array:
    """Average the power over a band around each centre. Bands are measured in bins."""
    middle = CENTRES * duration * np.cosh(np.log(2) / 24)
    half = np.maximum(CENTRES * duration * np.sinh(np.log(2) / 24), 4)
    known = (middle - half >= 0.5) & (middle + half <= samples / 2)
    low = (middle - half + 0.5)[known]
    high = (middle + half + 0.5)[known]
    first = low.astype(np.int64)
    last = np.minimum(high.astype(np.int64), len(power) - 1)
    area = np.add.reduceat(power[: last[-1] + 1], np.column_stack([first, last]).ravel())[::2]
    area += power[last] * (high - last) - power[first] * (low - first)
    density = np.full(len(CENTRES), np.nan)
    density[known] = area / (half[known] * duration * G**2)
    return density


def peak_frequencies(density: Array, power: Array, duration: float) -> Array:
    """Find the local maxima that are four times the median of the octave around them."""
    padded = np.concatenate([[np.nan] * 12, density, [np.nan] * 12])
    octaves = sliding_window_view(padded, 25)
    tops = np.flatnonzero(density == np.fmax.reduce(octaves[:, 9:16], axis=1))
    around = np.sort(octaves[tops], axis=1)
    medians = around[np.arange(len(tops)), (~np.isnan(around)).sum(axis=1) // 2]
    found = []
    for middle in CENTRES[tops[density[tops] > 4 * medians]] * duration:
        reach = max(4, middle * (2 ** (1 / 12) - 1))
        bins = np.arange(max(1, int(middle - reach) + 1), min(int(middle + reach) + 1, len(power)))
        found.append(bins @ power[bins] / power[bins].sum() / duration)
    return np.array(found)


def trip_spectrum(time: Array, accel: Array, rfft: Transform) -> dict[str, Array]:
    kept = slice(time.searchsorted(time[0] + CLIP), time.searchsorted(time[-1] - CLIP, "right"))
    time = time[kept]
    axes = np.ascontiguousarray(accel[kept].T)
    steps = np.diff(time)
    if steps.max() > 0.25:  # Gaps do not count towards the mean step.
        steps = steps[steps <= max(0.25, 5 * np.median(steps))]
    dt = steps.mean()
    force = np.sqrt(np.einsum("ij,ij->j", axes, axes)) / G
    parts = rfft(axes).view(np.float64)  # Real and imaginary parts alternate.
    squares = np.einsum("ij,ij->j", parts, parts)
    power = dt**2 * (squares[::2] + squares[1::2])
    frequency = np.fft.rfftfreq(len(time), dt)
    spectrum = np.interp(GRID, smooth(frequency), smooth(power))
    spectrum[0.5 / dt < GRID] = np.nan
    fine = fine_density(power, len(time), len(time) * dt)
    peaks = peak_frequencies(fine, power, len(time) * dt)
    power[1 : (len(time) + 1) // 2] *= 2  # This adds the negative frequencies.
    return {
        "spectra/fine_density": fine,
        "peaks/frequency": peaks,
        "spectra/power": spectrum,
        "trips/band_rms": np.add.reduceat(power, frequency.searchsorted(BAND_EDGES)) ** 0.5
        / (G * len(time) * dt),
        "trips/mean_g_force": force.mean(),
        "trips/rms_g_force": (force @ force / len(force)) ** 0.5,
        "trips/peak_g_force": force.max(),
        "g_force/time": smooth(time),
        "g_force/g_force": smooth(force),
    }


def read_trips(source: Path) -> Iterator[tuple[str, Array, Array]]:
    """Yield the mode, the times and the linear acceleration of each trip."""
    if source.is_dir():
        import pandas as pd

        for path in sorted(source.glob("*/*/Accelerometer.csv")):
            table = pd.read_csv(path, usecols=["seconds_elapsed", "x", "y", "z"], dtype=float)
            time = table["seconds_elapsed"].to_numpy()
            yield path.parts[-3], time, table[["x", "y", "z"]].to_numpy()
        return
    with h5py.File(source) as file:
        for mode, group in file["trips"].items():
            for name in group:
                yield mode, group[f"{name}/linear/time"][()], group[f"{name}/linear/values"][()]


def main(library: str, source: str, results: str) -> None:
    rfft = transform(library)
    modes = []
    rows = []
    for mode, time, accel in read_trips(Path(source)):
        if library != "read":
            modes.append(mode)
            rows.append(trip_spectrum(time, accel, rfft))
    if rows:
        with h5py.File(results, "w") as file:
            for name in rows[0]:
                column = [row[name] for row in rows]
                varies_in_length = name.startswith(("g_force/", "peaks/"))
                file[name] = np.concatenate(column) if varies_in_length else np.array(column)
            trip_modes = np.array(modes)
            for name in ("power", "fine_density"):
                logs = np.ma.masked_invalid(np.log10(file[f"spectra/{name}"][()]))
                means = [logs[trip_modes == mode].mean(axis=0) for mode in np.unique(trip_modes)]
                file[f"modes/{name}"] = 10 ** np.ma.array(means).filled(np.nan)


if __name__ == "__main__":
    main(*sys.argv[1:])

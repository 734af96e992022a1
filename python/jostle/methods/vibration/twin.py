"""The twins of Welch's method, the spectrogram and the bands. See cpp/core/methods/vibration."""

import numpy as np

from jostle.base.types import Floats
from jostle.methods.vibration.twin_spectra import band_squares, octaves, segment_spectra
from jostle.settings import Settings
from jostle.signal.timing import resample_evenly, timing
from jostle.trip import Stream


def welch(time: Floats, values: Floats, settings: Settings) -> tuple[Floats, Floats]:
    """Return the frequencies, and the mean density of the segments in the shape (bins, axes)."""
    steps = timing(time, settings)
    found = segment_spectra(resample_evenly(Stream(time, values), steps, settings), steps, settings)
    return found.frequency, np.ascontiguousarray(found.density.mean(axis=0).T)


def spectrogram(time: Floats, values: Floats, settings: Settings) -> tuple[Floats, Floats, Floats]:
    """Return the segments' middles, the frequencies, and the densities summed over the axes."""
    steps = timing(time, settings)
    found = segment_spectra(resample_evenly(Stream(time, values), steps, settings), steps, settings)
    return found.middles, found.frequency, found.density.sum(axis=1)


def octave_bands(time: Floats, values: Floats, settings: Settings) -> tuple[Floats, Floats, Floats]:
    """Return the bands' centres and edges, and their mean squares summed over the axes."""
    steps = timing(time, settings)
    values = resample_evenly(Stream(time, values), steps, settings).values
    squares = band_squares(values, steps.dt, settings.fraction)
    return *octaves(len(values), steps.dt, settings.fraction), np.sum(squares, axis=1)

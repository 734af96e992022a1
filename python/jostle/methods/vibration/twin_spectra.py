"""The spectra of segments and the octave bands, for the twins of the functions and of the step."""

from itertools import pairwise
from math import ceil, floor, log10
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from jostle.base.flags.reasons import Reason
from jostle.base.types import Floats
from jostle.engine.twin.samples import pieces
from jostle.settings import Settings
from jostle.signal.timing import Timing
from jostle.trip import Stream

OCTAVE = 0.3  # decades, in IEC 61260's base-ten system


class Spectra(NamedTuple):
    """The one-sided spectrum of each segment."""

    middles: Floats  # s; as in SciPy, a sample covers the time step after it
    hop: float  # s from one segment to the next
    frequency: Floats
    density: Floats  # (segments, axes, bins)


def segment_spectra(even: Stream, steps: Timing, settings: Settings) -> Spectra:
    """Transform segments that overlap by half, and that start anew after each gap."""
    (time, values), dt, seconds = even, steps.dt, settings.segment
    length = round(min(seconds / dt, 2.0**53))
    if length < 2:
        raise Reason.SEGMENT_TOO_SHORT.refusal(segment=seconds, rate=1 / dt)
    parts = pieces(time, steps.longest_step) if steps.gaps else [slice(0, len(time))]
    longest = max(part.stop - part.start for part in parts)
    if longest < length:
        raise Reason.SEGMENT_TOO_LONG.refusal(
            segment=seconds, length=length, longest=longest, gaps=steps.gaps > 0
        )
    hop = length - length // 2
    starts = np.concatenate([np.arange(part.start, part.stop - length + 1, hop) for part in parts])
    segments = sliding_window_view(values, length, axis=0)[starts]
    segments -= segments.mean(axis=2, keepdims=True)
    window = np.hanning(length + 1)[:-1]
    density = np.abs(np.fft.rfft(segments * window)) ** 2 * (dt / np.sum(window**2))
    density[..., 1 : (length + 1) // 2] *= 2
    middles = (time[starts] + time[starts + length - 1] + dt) / 2
    return Spectra(middles, hop * dt, np.arange(length // 2 + 1) / (length * dt), density)


def octaves(samples: int, dt: float, fraction: int) -> tuple[Floats, Floats]:
    """Return the centres and edges of the bands that are a bin wide and end below half the rate.

    An even `fraction` puts an edge at 1 Hz, and an odd one puts a centre there.
    """
    width = OCTAVE / fraction  # decades
    shift = 0.5 if fraction % 2 else 0.0
    lowest = ceil(-log10(samples * dt * (10**width - 1)) / width + shift)
    highest = floor(log10(0.5 / dt) / width + shift + 1e-9)
    exponents = np.arange(lowest, max(lowest, highest) + 1) - shift
    return 10 ** (width * (exponents[:-1] + 0.5)), 10 ** (width * exponents)


def band_squares(values: Floats, dt: float, fraction: int) -> Floats:
    """Return the mean square of the values in each band, in the shape (bands, axes)."""
    samples, axes = values.shape
    _, edges = octaves(samples, dt, fraction)
    # A bin on an edge belongs to the band above it, however the time step was rounded.
    cuts = np.minimum(np.ceil(edges * (samples * dt) - 1e-6), (samples + 1) // 2).astype(int)
    squares = 2 * np.abs(np.fft.rfft(values, axis=0) / samples) ** 2
    return np.reshape([squares[low:high].sum(axis=0) for low, high in pairwise(cuts)], (-1, axes))

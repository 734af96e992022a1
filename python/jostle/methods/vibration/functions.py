"""Welch's spectrum, the spectrogram and octave bands, on arrays."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil, floor, log10
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from jostle.arguments.public import public
from jostle.arguments.settings import chosen_settings, obeys
from jostle.arguments.streams import TimedValues, Times, times_and_values
from jostle.base.defaults import default
from jostle.base.showing import Shown, ShownTable
from jostle.base.types import Floats, Table
from jostle.engine import arrays, kernels
from jostle.errors import InputError
from jostle.settings import EVEN_STEPS, Settings
from jostle.signal.slips import check_time
from jostle.signal.timing import Timing, evened, timing
from jostle.trip import Stream

OCTAVE = 0.3  # decades, in IEC 61260's base-ten system


@dataclass(frozen=True, eq=False, repr=False)
class Welch(Shown):
    """Unpacks as `frequency, density`."""

    frequency: Floats  # Hz
    density: Floats  # the input's unit squared, per Hz; (F,) or (F, axes)

    def __iter__(self) -> Iterator[Floats]:
        return iter((self.frequency, self.density))


@dataclass(frozen=True, eq=False, repr=False)
class Spectrogram(Shown):
    time: Floats  # s, the middle of each segment
    frequency: Floats  # Hz
    density: Floats  # the input's unit squared, per Hz; (segments, F)


class Segments(NamedTuple):
    starts: NDArray[np.int64]
    length: int
    dt: float

    @property
    def frequency(self) -> Floats:
        return np.arange(self.length // 2 + 1) / (self.length * self.dt)

    def middles(self, time: Floats) -> Floats:
        """Each sample stands for the step after it, as in SciPy."""
        return (time[self.starts] + time[self.starts + (self.length - 1)] + self.dt) / 2


def _checked(time: ArrayLike, values: Floats, settings: Settings) -> tuple[Stream, Timing]:
    """On even steps, and with the shape (n, axes)."""
    time = arrays.increasing("time", time, 2)
    if values.ndim not in (1, 2) or len(values) != len(time) or not values.size:
        wanted = f"({len(time)},) or ({len(time)}, axes)"
        raise InputError(f"values must have shape {wanted}, not {values.shape}")
    check_time(time, slow=True)
    steps = timing(time, settings)
    stream = Stream(time, arrays.finite("values", values).reshape(len(time), -1))
    return evened(stream, steps, settings), steps


def segments_of(time: Floats, steps: Timing, settings: Settings) -> Segments:
    """They overlap by half, and start anew after each gap."""
    length = round(min(settings.segment / steps.dt, 2.0**53))
    if length < 2:
        raise InputError(
            f"a segment of {settings.segment:g} s holds under 2 samples at {1 / steps.dt:.4g} Hz"
        )
    edges = np.array([0, len(time)], np.int64)
    if steps.gaps:
        edges = np.insert(edges, 1, np.flatnonzero(np.diff(time) > steps.longest_step) + 1)
    sizes, hop = np.diff(edges), length - length // 2
    if sizes.max() < length:
        piece = "the longest piece between gaps" if steps.gaps else "the data"
        raise InputError(
            f"a segment of {settings.segment:g} s needs {length} samples, and {piece} has "
            f"{sizes.max()}; choose a shorter segment"
        )
    counts = np.maximum((sizes - length) // hop + 1, 0)
    shifts = edges[:-1] - hop * (np.cumsum(counts) - counts)
    return Segments(hop * np.arange(counts.sum()) + np.repeat(shifts, counts), length, steps.dt)


@overload
def welch(time: TimedValues, *, segment: float = ..., **settings: Any) -> Welch: ...
@overload
def welch(time: Times, values: ArrayLike, *, segment: float = ..., **settings: Any) -> Welch: ...
@public
@obeys(EVEN_STEPS, "segment")
def welch(
    time: Times | TimedValues,
    values: ArrayLike | None = None,
    *,
    segment: float = default(Settings.segment),
    **settings: Any,
) -> Welch:
    """The mean density of segments of `segment` seconds, for each axis, as SciPy's `welch`.

    `values` is (n,) or (n, axes), in any unit. Segments overlap by half and never span a gap.
    Each is taken less its mean, under a Hann window.
    """
    chosen = chosen_settings(welch, segment=segment, **settings)
    time, values = times_and_values(time, values, "values")
    values = arrays.real("values", values)
    even, steps = _checked(time, values, chosen)
    segments = segments_of(even.time, steps, chosen)
    density = kernels.welch(even.values, *segments)
    return Welch(segments.frequency, density.reshape(-1, *values.shape[1:]))


@overload
def spectrogram(time: TimedValues, *, segment: float = ..., **settings: Any) -> Spectrogram: ...
@overload
def spectrogram(
    time: Times, values: ArrayLike, *, segment: float = ..., **settings: Any
) -> Spectrogram: ...
@public
@obeys(EVEN_STEPS, "segment")
def spectrogram(
    time: Times | TimedValues,
    values: ArrayLike | None = None,
    *,
    segment: float = default(Settings.segment),
    **settings: Any,
) -> Spectrogram:
    """The density of each segment that `welch` averages, summed over the axes."""
    chosen = chosen_settings(spectrogram, segment=segment, **settings)
    time, values = times_and_values(time, values, "values")
    even, steps = _checked(time, arrays.real("values", values), chosen)
    segments = segments_of(even.time, steps, chosen)
    count = len(segments.starts)
    density = kernels.spectrogram(even.values, *segments, np.arange(count), count)
    return Spectrogram(segments.middles(even.time), segments.frequency, density)


@overload
def octave_bands(time: TimedValues, *, fraction: int = ..., **settings: Any) -> ShownTable: ...
@overload
def octave_bands(
    time: Times, values: ArrayLike, *, fraction: int = ..., **settings: Any
) -> ShownTable: ...
@public
@obeys(EVEN_STEPS, "fraction")
def octave_bands(
    time: Times | TimedValues,
    values: ArrayLike | None = None,
    *,
    fraction: int = default(Settings.fraction),
    **settings: Any,
) -> ShownTable:
    """The RMS in bands of 1 / `fraction` octave, with IEC 61260's base-ten centres.

    Columns: centre, low and high in Hz, and rms in the unit of `values`, whose axes count together.
    A band has a row if it is at least one bin wide, and ends below the Nyquist frequency.

    >>> time = np.arange(6000) / 100
    >>> bands = octave_bands(time, np.sin(2 * np.pi * 10 * time))
    >>> bands["centre"][bands["rms"] > 0.7].round(6)
    array([10.])
    """
    chosen = chosen_settings(octave_bands, fraction=fraction, **settings)
    time, values = times_and_values(time, values, "values")
    even, steps = _checked(time, arrays.real("values", values), chosen)
    bands = bands_of(len(even.time), steps.dt, chosen.fraction)
    return ShownTable(bands.table, rms=np.sqrt(kernels.band_squares(even.values, bands.cuts)))


class Bands(NamedTuple):
    table: Table
    cuts: NDArray[np.int64]  # each band's first bin, and the bin after the last band


def bands_of(samples: int, dt: float, fraction: int) -> Bands:
    """An even fraction has an edge at 1 Hz, and an odd one a centre."""
    duration, step, shift = samples * dt, OCTAVE / fraction, fraction % 2 / 2
    lowest = ceil(-log10(duration * (10**step - 1)) / step + shift)
    highest = floor(log10(0.5 / dt) / step + shift + 1e-9)
    places = np.arange(lowest, max(lowest, highest) + 1) - shift
    edges = 10 ** (step * places)
    table = {"centre": 10 ** (step * (places[:-1] + 0.5)), "low": edges[:-1], "high": edges[1:]}
    # A bin on an edge belongs to the band above it, however the step was rounded.
    cuts = np.minimum(np.ceil(edges * duration - 1e-6), (samples + 1) // 2)
    return Bands({name: each.copy() for name, each in table.items()}, cuts.astype(np.int64))

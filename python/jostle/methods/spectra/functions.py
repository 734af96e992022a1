"""The spectrum of one trip, its bands, and means of spectra."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from jostle.arguments.public import public
from jostle.arguments.settings import GivenSettings, chosen_settings, obeys
from jostle.arguments.streams import TimedValues, Times, times_and_values
from jostle.base.defaults import default
from jostle.base.rules import checked, number, positive
from jostle.base.showing import Overview, Shown, ShownTable, brief
from jostle.base.types import Floats, Table
from jostle.engine import arrays, kernels
from jostle.errors import InputError
from jostle.methods.spectra.request import request_of
from jostle.settings import CLIPPING, EVEN_STEPS, Settings
from jostle.signal.clipping import Span, clipping_of_arrays
from jostle.signal.plausibility import DEAD_SENSOR
from jostle.signal.slips import check_linear, check_step, check_time
from jostle.signal.timing import evened, timing
from jostle.trip import Stream

# By scaling: the units of a spectrum, and of its integral.
POWER_UNITS = {"energy": ("W/kg s", "W/kg"), "density": ("g^2/Hz", "g^2")}
PEAK_COLUMNS = ("frequency", "rms", "prominence")
FAINTEST = 1e-12  # g; less is the rounding left by subtracting gravity from a dead sensor
SPECTRUM = """
    g window scaling precision frequency frequency_low frequency_high frequency_count band_edges
    fine_steps fine_bins peak_neighbours peak_background peak_prominence
"""
_edge = number("a number", lambda x: x == x)


@dataclass(frozen=True, eq=False, repr=False)
class Spectrum(Shown):
    """Unpacks as `frequency, power`."""

    frequency: Floats  # Hz
    power: Floats

    def __iter__(self) -> Iterator[Floats]:
        return iter((self.frequency, self.power))


@dataclass(frozen=True, eq=False, repr=False)
class TripSpectrum(Spectrum):
    """What `trip_spectrum` gives. Unpacks as `frequency, power`."""

    dt: float  # s
    samples: int  # after clipping
    mean_g_force: float
    rms_g_force: float
    peak_g_force: float
    band_rms: Floats  # g
    density_factor: float  # turns S into the density
    trace_time: Floats
    trace: Floats  # smoothed g-force
    fine_frequency: Floats = field(default_factory=lambda: np.empty(0))  # Hz
    fine_density: Floats = field(default_factory=lambda: np.empty(0))  # g²/Hz
    peaks: Table = field(default_factory=dict)  # as from `spectral_peaks`
    above_grid: float = np.nan  # the share of the power that lies above `frequency`

    def _overview(self) -> Overview:
        peaks = ", ".join(f"{each:.3g}" for each in self.peaks.get("frequency", ()))
        rows = [
            (name, brief(getattr(self, name))) for name in ("power", "mean_g_force", "band_rms")
        ]
        title = f"jostle.TripSpectrum of {self.samples:,} samples at {1 / self.dt:.4g} Hz"
        return Overview(title, (), [*rows, ("peaks", f"{peaks} Hz" if peaks else "none")])


@public
@obeys("g")
def g_force(
    accel: ArrayLike, *, g: float = default(Settings.g), settings: GivenSettings = None
) -> Floats:
    """The length of each acceleration, in units of `g`.

    >>> g_force([[0, 0, 9.8], [0, 4.9, 0]]).round(9)
    array([1. , 0.5])
    """
    if (accel := arrays.real("accel", accel)).shape == (3,):
        raise InputError("accel of shape (3,) may be one vector or one axis; give (1, 3) or (3, 1)")
    chosen = chosen_settings(g_force, settings, g=g)
    return kernels.lengths(arrays.axes("accel", accel), 1 / chosen.g)


@public
@obeys("window")
def smooth(
    values: ArrayLike, window: int = default(Settings.window), *, settings: GivenSettings = None
) -> Floats:
    """Means of consecutive blocks of `window` rows. The last, shorter block is kept.

    >>> smooth([1, 3, 5, 7, 10], 2)
    array([ 2.,  6., 10.])
    """
    window = chosen_settings(smooth, settings, window=window).window
    array = arrays.real("values", values)
    if array.ndim == 2 and array.shape[1]:
        columns = (arrays.series("values", column) for column in array.T)
        return np.column_stack([kernels.smooth(column, window) for column in columns])
    return kernels.smooth(arrays.series("values", array), window)


@public
def power_spectrum(accel: ArrayLike, dt: float) -> Spectrum:
    """S(f) = dt² (|X|² + |Y|² + |Z|²) in W/kg·s, from transforms of exactly the input's length."""
    accel, dt = arrays.axes("accel", accel), checked("dt", positive, dt)
    if not len(accel):
        raise InputError("accel has no samples")
    check_linear("accel", accel, check_step("dt", dt))
    frequency = np.arange(len(accel) // 2 + 1, dtype=np.float64)
    frequency *= 1 / (len(accel) * dt)
    return Spectrum(frequency, kernels.power_spectrum(accel, dt * dt))


@overload
def trip_spectrum(
    time: TimedValues,
    *,
    clip: float = ...,
    window: int = ...,
    frequency: ArrayLike | None = ...,
    timestep: str = ...,
    scaling: str = ...,
    recording_span: Span | None = ...,
    **settings: Any,
) -> TripSpectrum: ...
@overload
def trip_spectrum(
    time: Times,
    accel: ArrayLike,
    *,
    clip: float = ...,
    window: int = ...,
    frequency: ArrayLike | None = ...,
    timestep: str = ...,
    scaling: str = ...,
    recording_span: Span | None = ...,
    **settings: Any,
) -> TripSpectrum: ...
@public
@obeys(EVEN_STEPS, CLIPPING, SPECTRUM)
def trip_spectrum(
    time: Times | TimedValues,
    accel: ArrayLike | None = None,
    *,
    clip: float = Settings.clip,
    window: int = default(Settings.window),
    frequency: ArrayLike | None = None,
    timestep: str = default(Settings.timestep),
    scaling: str = default(Settings.scaling),
    recording_span: Span | None = None,
    **settings: Any,
) -> TripSpectrum:
    """One trip's spectrum: clipped, transformed, smoothed and interpolated onto `frequency`.

    `accel` is without gravity, (n, 3) or one axis. The power is NaN above the Nyquist frequency.
    "energy" scaling gives S, which grows with duration; "density" gives g²/Hz, which does not.
    Samples whose rate changes are first interpolated onto even steps.

    `power` compares whole trips, and hides narrow peaks. `fine_density` shows them.

    `clip` is counted from the ends of the recording. If the samples were cut from a longer one,
    `recording_span` gives its first and last time in seconds. A stream from `Trip.between` brings
    that with it. If `clip` is not given and would leave too little, a tenth goes at each end.
    """
    recording_span = recording_span or getattr(time, "recording_span", None)
    chosen = chosen_settings(
        trip_spectrum, clip=clip, window=window, timestep=timestep, scaling=scaling, **settings
    )
    time, accel = times_and_values(time, accel, "accel")
    grid = chosen.frequencies if frequency is None else arrays.series("frequency", frequency)
    if frequency is not None and grid.min(initial=0) < 0:
        raise InputError("frequency must not be negative")
    return _spectrum_of_arrays(time, accel, grid, chosen, recording_span)


def _spectrum_of_arrays(
    time: ArrayLike, accel: ArrayLike, grid: Floats, settings: Settings, span: Span | None
) -> TripSpectrum:
    time = arrays.increasing("time", time)
    stream = Stream(time, arrays.axes("accel", accel, len(time)))
    check_linear("accel", stream.values, check_time(time))
    kept = clipping_of_arrays(time, settings, span)
    return spectrum_of(kept.of(stream), grid.copy(), settings)


@overload
def spectral_peaks(
    time: TimedValues, *, clip: float = ..., recording_span: Span | None = ..., **settings: Any
) -> ShownTable: ...
@overload
def spectral_peaks(
    time: Times,
    accel: ArrayLike,
    *,
    clip: float = ...,
    recording_span: Span | None = ...,
    **settings: Any,
) -> ShownTable: ...
@public
@obeys(EVEN_STEPS, CLIPPING, SPECTRUM)
def spectral_peaks(
    time: Times | TimedValues,
    accel: ArrayLike | None = None,
    *,
    clip: float = Settings.clip,
    recording_span: Span | None = None,
    **settings: Any,
) -> ShownTable:
    """The peaks of `trip_spectrum`'s fine density, by rising frequency.

    Columns: `frequency` (Hz), `rms` (m/s²) and `prominence` (over the median around it).

    >>> time = np.arange(12000) / 100
    >>> hum = np.outer(np.sin(2 * np.pi * 12.3 * time), [0, 0, 2])
    >>> spectral_peaks(time, hum)["frequency"].round(2)
    array([12.3])
    """
    recording_span = recording_span or getattr(time, "recording_span", None)
    chosen = chosen_settings(spectral_peaks, clip=clip, **settings)
    time, accel = times_and_values(time, accel, "accel")
    spectrum = _spectrum_of_arrays(time, accel, chosen.frequencies, chosen, recording_span)
    return ShownTable(spectrum.peaks)


def spectrum_of(kept: Stream, frequency: Floats, settings: Settings) -> TripSpectrum:
    steps = timing(kept.time, settings)
    time, accel = evened(kept, steps, settings)
    dt, trace_time = steps.dt, kernels.smooth(time, settings.window)
    trace, mean, rms, peak = kernels.smooth_lengths(
        accel, scale=1 / settings.g, window=settings.window
    )
    if accel is not kept.values:  # the peak is one that was measured
        peak = kernels.smooth_lengths(kept.values, scale=1 / settings.g, window=settings.window)[3]
    if peak < FAINTEST:
        raise InputError(DEAD_SENSOR)
    request, g = request_of(settings, frequency), settings.g
    power, squares, fine, peaks, above_grid = kernels.trip_spectrum(accel, dt, request, rms * g)
    factor = 2 / (g * g * len(time) * dt)
    if settings.scaling == "density":
        power *= factor
    band_rms = np.sqrt(squares) / g
    return TripSpectrum(
        *(frequency, power, dt, len(time), mean, rms, peak, band_rms, factor, trace_time, trace),
        fine_frequency=settings.fine_frequencies.copy(),
        fine_density=fine / (g * g),
        peaks=dict(zip(PEAK_COLUMNS, peaks.T.copy(), strict=True)),
        above_grid=above_grid,
    )


def band_powers(power: Floats, settings: Settings) -> dict[str, tuple[float, ...]]:
    """For each band: its integral, and from and to where it is covered."""
    found = [
        kernels.integrated_power(settings.frequencies, power, low=low, high=high)
        for _, low, high in settings.bands
    ]
    return dict(zip(("band_power", "band_from", "band_to"), zip(*found, strict=True), strict=True))


@public
def log_mean(spectra: ArrayLike) -> Floats:
    """10^(mean of log10) down each column of (T, F), over its positive, finite values.

    >>> log_mean([[1, 0, 0], [100, 5, float("nan")]]).round(9)
    array([10.,  5., nan])
    """
    spectra = arrays.real("spectra", spectra)
    if spectra.ndim != 2 or not spectra.size:
        raise InputError(f"spectra must have shape (trips, frequencies), not {spectra.shape}")
    mean = kernels.LogMean(spectra.shape[1])
    mean.add(spectra)
    return mean.mean()


@public
def integrated_power(frequency: ArrayLike, power: ArrayLike, low: float, high: float) -> float:
    """The trapezoid rule from `low` to `high` Hz with interpolated edges, so that bands add up.

    Only the part that the spectrum covers counts (NaN marks the rest); NaN if there is none.

    >>> integrated_power([0, 1, 2], [2, 2, 2], 0.5, 5)
    3.0
    """
    frequency = arrays.increasing("frequency", frequency, 2)
    power = arrays.shaped("power", power, None, len(frequency))
    low, high = checked("low", _edge, low), checked("high", _edge, high)
    if np.isinf(power).any():
        raise InputError("power must not be infinite")
    if low > high:
        raise InputError(f"low ({low:g} Hz) must not be above high ({high:g} Hz)")
    return kernels.integrated_power(frequency, power, low=low, high=high)[0]

"""The spectrum of one trip, its peaks and bands, and means of spectra, on arrays."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import isnan
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from jostle.arguments.public import public
from jostle.arguments.settings import GivenSettings, chosen_settings, obeys
from jostle.arguments.streams import TimedValues, Times, checked_stream
from jostle.base.defaults import default
from jostle.base.rules import checked, number, positive
from jostle.base.showing import Displayable, Overview, ShownTable, brief
from jostle.base.types import Floats, Table
from jostle.engine import arrays, kernels
from jostle.errors import InputError
from jostle.settings import CLIPPING, EVEN_STEPS, Settings
from jostle.signal.clipping import Span, kept_rows, rows_of
from jostle.signal.wrong_units import check_linear, check_step, check_time
from jostle.trip import Stream

# Each scaling has a unit for the spectrum, and a unit for its integral.
POWER_UNITS = {"energy": ("W/kg s", "W/kg"), "density": ("g^2/Hz", "g^2")}
PEAK_COLUMNS = ("frequency", "rms", "prominence")
SMOOTHED_CURVE = "g window scaling frequency frequency_count band_edges"
FINE_SPECTRUM = "precision frequency_low frequency_high fine_steps fine_bins"
PEAKS = "peak_neighbours peak_background peak_prominence"
_not_nan = number("a number", lambda x: not isnan(x))


@dataclass(frozen=True, eq=False, repr=False)
class Spectrum(Displayable):
    """The power spectrum that `power_spectrum` returns. It unpacks as ``frequency, power``.

    Attributes
    ----------
    frequency : numpy.ndarray
        The frequencies in Hz.
    power : numpy.ndarray
        The power S at each frequency, in W/kg·s.

    Examples
    --------
    >>> import jostle
    >>> frequency, power = jostle.power_spectrum([1, 0, -1, 0], dt=0.25)
    >>> frequency, power.round(9)
    (array([0., 1., 2.]), array([0.  , 0.25, 0.  ]))
    """

    frequency: Floats
    power: Floats

    def __iter__(self) -> Iterator[Floats]:
        return iter((self.frequency, self.power))


@dataclass(frozen=True, eq=False, repr=False)
class TripSpectrum(Spectrum):
    """The spectra and the g-force that `trip_spectrum` returns.

    It unpacks as ``frequency, power``. Every value describes the samples that remain after
    clipping.

    Attributes
    ----------
    frequency : numpy.ndarray
        The frequencies in Hz.
    power : numpy.ndarray
        The smoothed spectrum, in W/kg·s, or in g²/Hz if the scaling is "density". It is NaN above
        the Nyquist frequency.
    dt : float
        The time step in seconds.
    samples : int
        The number of samples that were transformed.
    mean_g_force, rms_g_force, peak_g_force : float
        The mean, the RMS and the highest length of the acceleration, in g.
    band_rms : numpy.ndarray
        The RMS acceleration in each band, in g. The setting ``band_edges`` divides the bands.
    density_factor : float
        The factor that turns a spectrum in W/kg·s into the density in g²/Hz.
    trace_time : numpy.ndarray
        The times of `trace`, in seconds.
    trace : numpy.ndarray
        The smoothed g-force, in g.
    fine_frequency : numpy.ndarray
        The frequencies of the fine spectrum, in Hz.
    fine_density : numpy.ndarray
        The fine spectrum, in g²/Hz whatever the scaling.
    peaks : Table
        The peaks of the fine spectrum, as `spectral_peaks` returns them.
    above_grid : float
        The share of the power that lies above the last frequency.

    Examples
    --------
    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(12000) / 100
    >>> accel = 2 * np.sin(2 * np.pi * 12.3 * time)
    >>> spectrum = jostle.trip_spectrum(time, accel)
    >>> round(spectrum.dt, 6), round(spectrum.peak_g_force, 3)
    (0.01, 0.204)
    """

    dt: float
    samples: int
    mean_g_force: float
    rms_g_force: float
    peak_g_force: float
    band_rms: Floats
    density_factor: float
    trace_time: Floats
    trace: Floats
    fine_frequency: Floats = field(default_factory=lambda: np.empty(0))
    fine_density: Floats = field(default_factory=lambda: np.empty(0))
    peaks: Table = field(default_factory=dict)
    above_grid: float = np.nan

    def _overview(self) -> Overview:
        peaks = ", ".join(f"{peak:.3g}" for peak in self.peaks.get("frequency", ()))
        names = ("power", "mean_g_force", "band_rms")
        rows = [(name, brief(getattr(self, name))) for name in names]
        title = f"jostle.TripSpectrum of {self.samples:,} samples at {1 / self.dt:.4g} Hz"
        return Overview(title, (), [*rows, ("peaks", f"{peaks} Hz" if peaks else "none")])


@public
@obeys("g")
def g_force(
    accel: ArrayLike, *, g: float = default(Settings.g), settings: GivenSettings = None
) -> Floats:
    """Compute the length of each acceleration vector, in units of g.

    Parameters
    ----------
    accel : array_like
        The acceleration in m/s², of shape (n, 3) or (n,).
    g : float, default 9.8
        The size of 1 g in m/s². The default is that of the method's source.
    settings : Settings or mapping, optional
        Settings that give ``g``, if it is not given as a keyword.

    Returns
    -------
    numpy.ndarray
        The g-force of each sample, of shape (n,).

    Raises
    ------
    InputError
        If `accel` has the shape (3,), which could be one vector or three samples.

    References
    ----------
    .. [1] Z. Subin, zmsubin/accelerometers_pub.
    .. [2] docs/methods.md, "Spectra", gives the method.

    Examples
    --------
    >>> import jostle
    >>> jostle.g_force([[0, 0, 9.8], [0, 4.9, 0]]).round(9)
    array([1. , 0.5])
    """
    accel = arrays.real("accel", accel)
    if accel.shape == (3,):
        raise InputError("accel of shape (3,) may be one vector or one axis; give (1, 3) or (3, 1)")
    chosen = chosen_settings(g_force, settings, g=g)
    return kernels.lengths(arrays.axes("accel", accel), 1 / chosen.g)


@public
@obeys("window")
def smooth(
    values: ArrayLike, window: int = default(Settings.window), *, settings: GivenSettings = None
) -> Floats:
    """Average the values in consecutive blocks. The last block is kept even if it is shorter.

    Parameters
    ----------
    values : array_like
        The values in any unit, of shape (n,) or (n, columns).
    window : int, default 100
        The number of rows in a block.
    settings : Settings or mapping, optional
        Settings that give ``window``, if it is not given as an argument.

    Returns
    -------
    numpy.ndarray
        A row of means for each block, in the unit of `values`.

    References
    ----------
    .. [1] Z. Subin, zmsubin/accelerometers_pub.
    .. [2] docs/methods.md, "Spectra", gives the method.

    Examples
    --------
    >>> import jostle
    >>> jostle.smooth([1, 3, 5, 7, 10], 2)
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
    """Compute the unsmoothed power spectrum of evenly spaced samples.

    The spectrum is S(f) = dt² (|X|² + |Y|² + |Z|²). X, Y and Z are the discrete Fourier transforms
    of all samples of each axis, with no window and no padding.

    Parameters
    ----------
    accel : array_like
        The acceleration without gravity in m/s², of shape (n, 3) or (n,).
    dt : float
        The time step in seconds.

    Returns
    -------
    Spectrum
        The ``frequency`` in Hz and the ``power`` in W/kg·s, for n // 2 + 1 bins from 0 Hz.

    Warns
    -----
    InputWarning
        If `accel` seems to hold gravity, or the times seem not to be in seconds.

    References
    ----------
    .. [1] Z. Subin, zmsubin/accelerometers_pub.
    .. [2] docs/methods.md, "Spectra", gives the method.

    Examples
    --------
    A synthetic engine hums at 12.3 Hz, with an amplitude of 2 m/s².

    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(12000) / 100
    >>> accel = 2 * np.sin(2 * np.pi * 12.3 * time)
    >>> frequency, power = jostle.power_spectrum(accel, dt=0.01)
    >>> print(frequency[power.argmax()].round(2))
    12.3
    """
    accel = arrays.axes("accel", accel)
    dt = checked("dt", positive, dt)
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
@obeys(EVEN_STEPS, CLIPPING, SMOOTHED_CURVE, FINE_SPECTRUM, PEAKS)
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
    """Compute one trip's smoothed spectrum, fine spectrum and g-force.

    The samples are clipped, and interpolated onto even time steps if their rate changes. Their
    power spectrum is averaged in blocks, and interpolated onto `frequency`. That curve, ``power``,
    compares whole trips but hides narrow peaks. The fine spectrum, ``fine_density``, shows them.

    Parameters
    ----------
    time : array_like, Stream or DataFrame
        The times of the samples in seconds, or as timedeltas or dates. A stream or a DataFrame
        gives `accel` too.
    accel : array_like, optional
        The acceleration without gravity in m/s², of shape (n, 3) or (n,).
    clip : float, default 20.0
        The seconds that are dropped at each end of the recording, where the device is handled. If
        `clip` is not given and would leave fewer than ``min_samples``, at most a tenth of the
        duration is dropped at each end, with a warning.
    window : int, default 100
        The number of bins, or of samples of the g-force, that are averaged in a block.
    frequency : array_like, optional
        The frequencies of the smoothed spectrum in Hz. By default there are
        ``frequency_count`` (1000) of them, from ``frequency_low`` to ``frequency_high`` on a
        logarithmic scale.
    timestep : str, default "mean"
        Whether the time step is the "mean" or the "median". With "median" the samples are never
        interpolated.
    scaling : str, default "energy"
        "energy" gives S in W/kg·s, which grows with the duration. "density" gives g²/Hz, which does
        not.
    recording_span : tuple of float, optional
        The first and last time of the recording in seconds, if the samples were cut from a longer
        one. `clip` counts from those. A stream from `Trip.between` supplies them.
    **settings
        Further settings, as keywords or as ``settings=Settings(...)``. The function obeys
        ``g`` (9.8 m/s²), ``band_edges`` (at 0.316 and 5.62 Hz), ``min_samples`` (400),
        ``precision`` ("double"), ``frequency_low`` (0.1 Hz), ``frequency_high`` (31.62 Hz),
        ``fine_steps`` (24 in an octave), ``fine_bins`` (8), ``peak_neighbours`` (3),
        ``peak_background`` (12) and ``peak_prominence`` (4). For the time axis it obeys ``gap``,
        ``gap_steps``, ``rate_window`` and ``rate_tolerance``. `Settings` describes them all.

    Returns
    -------
    TripSpectrum
        Both spectra, the peaks, the RMS in each band and the g-force. It unpacks as ``frequency,
        power``.

    Raises
    ------
    InputError
        If fewer than ``min_samples`` samples remain after clipping, or if the acceleration is zero
        throughout.

    Warns
    -----
    InputWarning
        If `accel` seems to hold gravity, or the times seem not to be in seconds.

    References
    ----------
    .. [1] Z. Subin, zmsubin/accelerometers_pub.
    .. [2] docs/methods.md, "Spectra", gives the method, and how it differs from that source.

    Examples
    --------
    A synthetic engine hums at 12.3 Hz, with an amplitude of 2 m/s².

    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(12000) / 100
    >>> accel = 2 * np.sin(2 * np.pi * 12.3 * time)
    >>> spectrum = jostle.trip_spectrum(time, accel)
    >>> spectrum.band_rms.round(2)  # The hum is in the highest band.
    array([0.  , 0.  , 0.14])
    """
    chosen = chosen_settings(
        trip_spectrum, clip=clip, window=window, timestep=timestep, scaling=scaling, **settings
    )
    grid = chosen.frequencies if frequency is None else arrays.series("frequency", frequency)
    if frequency is not None and grid.min(initial=0) < 0:
        raise InputError("frequency must not be negative")
    return _spectrum_of_arrays(time, accel, grid, chosen, recording_span)


def _spectrum_of_arrays(
    time: Any, accel: ArrayLike | None, grid: Floats, settings: Settings, span: Span | None
) -> TripSpectrum:
    """Check and clip a caller's arrays, and return their spectrum at the frequencies `grid`."""
    span = getattr(time, "recording_span", None) if span is None else span
    stream = checked_stream(time, accel, "accel", one_axis=True)
    check_linear("accel", stream.values, check_time(stream.time))
    kept = rows_of(stream, kept_rows(stream.time, settings, span))
    return spectrum_of(kept, grid.copy(), settings)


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
@obeys(EVEN_STEPS, CLIPPING, FINE_SPECTRUM, PEAKS)
def spectral_peaks(
    time: Times | TimedValues,
    accel: ArrayLike | None = None,
    *,
    clip: float = Settings.clip,
    recording_span: Span | None = None,
    **settings: Any,
) -> ShownTable:
    """Find the peaks of one trip's fine spectrum.

    They are the ``peaks`` that `trip_spectrum` returns.

    Parameters
    ----------
    time : array_like, Stream or DataFrame
        The times of the samples in seconds, or as timedeltas or dates. A stream or a DataFrame
        gives `accel` too.
    accel : array_like, optional
        The acceleration without gravity in m/s², of shape (n, 3) or (n,).
    clip : float, default 20.0
        The seconds that are dropped at each end of the recording, where the device is handled. If
        `clip` is not given and would leave fewer than ``min_samples``, at most a tenth of the
        duration is dropped at each end, with a warning.
    recording_span : tuple of float, optional
        The first and last time of the recording in seconds, if the samples were cut from a longer
        one. `clip` counts from those. A stream from `Trip.between` supplies them.
    **settings
        Further settings, as keywords or as ``settings=Settings(...)``. The function obeys
        ``min_samples`` (400), ``precision`` ("double"), ``frequency_low`` (0.1 Hz),
        ``frequency_high`` (31.62 Hz), ``fine_steps`` (24 in an octave), ``fine_bins`` (8),
        ``peak_neighbours`` (3), ``peak_background`` (12) and ``peak_prominence`` (4). For the time
        axis it obeys ``gap``, ``gap_steps``, ``timestep``, ``rate_window`` and ``rate_tolerance``.
        `Settings` describes them all.

    Returns
    -------
    Table
        A row for each peak, by rising ``frequency`` in Hz. ``rms`` is in m/s², and ``prominence``
        is the ratio of the peak's density to the median density around it.

    Raises
    ------
    InputError
        If fewer than ``min_samples`` samples remain after clipping, or if the acceleration is zero
        throughout.

    Warns
    -----
    InputWarning
        If `accel` seems to hold gravity, or the times seem not to be in seconds.

    References
    ----------
    .. [1] docs/methods.md, "The fine spectrum", defines a peak.

    Examples
    --------
    A synthetic engine hums at 12.3 Hz, with an amplitude of 2 m/s².

    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(12000) / 100
    >>> accel = 2 * np.sin(2 * np.pi * 12.3 * time)
    >>> peaks = jostle.spectral_peaks(time, accel)
    >>> peaks["frequency"].round(2), peaks["rms"].round(2)
    (array([12.3]), array([1.41]))
    """
    chosen = chosen_settings(spectral_peaks, clip=clip, **settings)
    spectrum = _spectrum_of_arrays(time, accel, chosen.frequencies, chosen, recording_span)
    return ShownTable(spectrum.peaks)


def spectrum_of(kept: Stream, frequency: Floats, settings: Settings) -> TripSpectrum:
    """Compute the spectrum of `kept`, which is the acceleration without gravity after clipping."""
    fields = kernels.trip_spectrum(*kept, frequency, settings)
    fields["peaks"] = dict(zip(PEAK_COLUMNS, fields["peaks"].T.copy(), strict=True))
    return TripSpectrum(frequency, fine_frequency=settings.fine_frequencies.copy(), **fields)


def band_powers(power: Floats, settings: Settings) -> dict[str, tuple[float, ...]]:
    """Return each band's integral, and the frequencies between which the spectrum covers it."""
    bands = [
        kernels.integrated_power(settings.frequencies, power, low=low, high=high)
        for _, low, high in settings.bands
    ]
    integrals, lows, highs = zip(*bands, strict=True)
    return {"band_power": integrals, "band_from": lows, "band_to": highs}


@public
def log_mean(spectra: ArrayLike) -> Floats:
    """Compute the geometric mean of several spectra at each frequency.

    Only positive, finite values count.

    Parameters
    ----------
    spectra : array_like
        The spectra in any unit, of shape (trips, frequencies).

    Returns
    -------
    numpy.ndarray
        The mean at each frequency, in the unit of `spectra`. It is NaN where no value counts.

    References
    ----------
    .. [1] Z. Subin, zmsubin/accelerometers_pub.
    .. [2] docs/methods.md, "Spectra", gives the method.

    Examples
    --------
    >>> import jostle
    >>> jostle.log_mean([[1, 0, 0], [100, 5, float("nan")]]).round(9)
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
    """Integrate a spectrum over a band of frequencies, by the trapezoid rule.

    The spectrum is interpolated at the edges, so neighbouring bands add up. Only the part of the
    band that the spectrum covers counts.

    Parameters
    ----------
    frequency : array_like
        The increasing frequencies in Hz.
    power : array_like
        The spectrum at each frequency, in any unit. NaN marks a frequency that it does not cover.
    low, high : float
        The edges of the band in Hz. They may be infinite.

    Returns
    -------
    float
        The integral, in the unit of `power` times Hz. It is NaN if none of the band is covered.

    Raises
    ------
    InputError
        If `low` is above `high`, or `power` is infinite.

    References
    ----------
    .. [1] Z. Subin, zmsubin/accelerometers_pub.
    .. [2] docs/methods.md, "Spectra", gives the method.

    Examples
    --------
    >>> import jostle
    >>> jostle.integrated_power([0, 1, 2], [2, 2, 2], low=0.5, high=5)
    3.0
    """
    frequency = arrays.increasing("frequency", frequency, 2)
    power = arrays.shaped("power", power, None, len(frequency))
    low, high = checked("low", _not_nan, low), checked("high", _not_nan, high)
    if np.isinf(power).any():
        raise InputError("power must not be infinite")
    if low > high:
        raise InputError(f"low ({low:g} Hz) must not be above high ({high:g} Hz)")
    return kernels.integrated_power(frequency, power, low=low, high=high)[0]

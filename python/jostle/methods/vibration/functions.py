"""Welch's spectrum, the spectrogram and octave bands, as functions on arrays."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from jostle.arguments.public import public
from jostle.arguments.settings import chosen_settings, obeys
from jostle.arguments.streams import TimedValues, Times, times_and_values
from jostle.base.defaults import default
from jostle.base.showing import Displayable, ShownTable
from jostle.base.types import Floats
from jostle.engine import arrays, kernels
from jostle.errors import InputError
from jostle.settings import EVEN_STEPS, Settings
from jostle.signal.wrong_units import check_time


@dataclass(frozen=True, eq=False, repr=False)
class Welch(Displayable):
    """The spectrum that `welch` returns. It unpacks as ``frequency, density``.

    Attributes
    ----------
    frequency : numpy.ndarray
        The frequencies in Hz.
    density : numpy.ndarray
        The power spectral density, in the input's unit squared per Hz. Its shape is (frequencies,),
        or (frequencies, axes) if the input had columns.

    Examples
    --------
    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(6000) / 100
    >>> values = np.sin(2 * np.pi * 10 * time)
    >>> spectrum = jostle.welch(time, values)
    >>> spectrum.frequency[:3].round(6)
    array([0.  , 0.25, 0.5 ])
    """

    frequency: Floats
    density: Floats

    def __iter__(self) -> Iterator[Floats]:
        return iter((self.frequency, self.density))


@dataclass(frozen=True, eq=False, repr=False)
class Spectrogram(Displayable):
    """The spectra over time that `spectrogram` returns.

    Attributes
    ----------
    time : numpy.ndarray
        The middle of each segment, in seconds.
    frequency : numpy.ndarray
        The frequencies in Hz.
    density : numpy.ndarray
        The power spectral density, in the input's unit squared per Hz, of shape (segments,
        frequencies).

    Examples
    --------
    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(6000) / 100
    >>> values = np.sin(2 * np.pi * 10 * time)
    >>> spectra = jostle.spectrogram(time, values)
    >>> spectra.time[:3].round(6), spectra.density.shape
    (array([2., 4., 6.]), (29, 201))
    """

    time: Floats
    frequency: Floats
    density: Floats


def _checked(time: Times | TimedValues, values: ArrayLike | None) -> tuple[Floats, Floats]:
    """Check a caller's arrays, and return them. The values have the shape (n,) or (n, axes)."""
    time, values = times_and_values(time, values, "values")
    time, values = arrays.increasing("time", time, 2), arrays.real("values", values)
    if values.ndim not in (1, 2) or len(values) != len(time) or not values.size:
        wanted = f"({len(time)},) or ({len(time)}, axes)"
        raise InputError(f"values must have shape {wanted}, not {values.shape}")
    check_time(time, slow=True)
    return time, arrays.finite("values", values)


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
    """Estimate the power spectral density of each axis by Welch's method.

    The segments overlap by half, and never span a gap. Each has its mean removed, and gets a Hann
    window. The result is the mean of their densities.

    Parameters
    ----------
    time : array_like, Stream or DataFrame
        The times of the samples in seconds, or as timedeltas or dates. A stream or a DataFrame
        gives `values` too.
    values : array_like, optional
        The samples in any unit, of shape (n,) or (n, axes).
    segment : float, default 4.0
        The length of a segment in seconds. The frequencies are 1 / `segment` apart.
    **settings
        Further settings, as keywords or as ``settings=Settings(...)``. For the time axis the
        function obeys ``gap``, ``gap_steps``, ``timestep``, ``rate_window`` and ``rate_tolerance``.
        `Settings` describes them all.

    Returns
    -------
    Welch
        The ``frequency`` in Hz, and the ``density`` in the unit of `values` squared per Hz.

    Raises
    ------
    InputError
        If no piece between gaps is as long as a segment, or a segment holds under two samples.

    References
    ----------
    .. [1] SciPy's ``scipy.signal.welch``, whose result this equals.
    .. [2] docs/methods.md, "Vibration", gives the method.

    Examples
    --------
    A synthetic tone has a frequency of 10 Hz.

    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(6000) / 100
    >>> values = np.sin(2 * np.pi * 10 * time)
    >>> frequency, density = jostle.welch(time, values)
    >>> print(frequency[density.argmax()].round(2))
    10.0
    """
    chosen = chosen_settings(welch, segment=segment, **settings)
    time, values = _checked(time, values)
    frequency, density = kernels.welch(time, values.reshape(len(time), -1), chosen)
    return Welch(frequency, density.reshape(-1, *values.shape[1:]))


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
    """Compute how the power spectral density changes with time.

    It is the density of each segment that `welch` averages, summed over the axes.

    Parameters
    ----------
    time : array_like, Stream or DataFrame
        The times of the samples in seconds, or as timedeltas or dates. A stream or a DataFrame
        gives `values` too.
    values : array_like, optional
        The samples in any unit, of shape (n,) or (n, axes).
    segment : float, default 4.0
        The length of a segment in seconds. The frequencies are 1 / `segment` apart.
    **settings
        Further settings, as keywords or as ``settings=Settings(...)``. For the time axis the
        function obeys ``gap``, ``gap_steps``, ``timestep``, ``rate_window`` and ``rate_tolerance``.
        `Settings` describes them all.

    Returns
    -------
    Spectrogram
        The ``time`` of each segment in seconds, the ``frequency`` in Hz, and the ``density`` in the
        unit of `values` squared per Hz.

    Raises
    ------
    InputError
        If no piece between gaps is as long as a segment, or a segment holds under two samples.

    References
    ----------
    .. [1] docs/methods.md, "Vibration", gives the method.

    Examples
    --------
    A synthetic tone jumps from 10 to 20 Hz after half a minute.

    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(6000) / 100
    >>> values = np.sin(2 * np.pi * np.where(time < 30, 10, 20) * time)
    >>> spectra = jostle.spectrogram(time, values)
    >>> strongest = spectra.frequency[spectra.density.argmax(axis=1)]
    >>> strongest[[0, -1]].round(2)
    array([10., 20.])
    """
    chosen = chosen_settings(spectrogram, segment=segment, **settings)
    time, values = _checked(time, values)
    return Spectrogram(*kernels.spectrogram(time, values.reshape(len(time), -1), chosen))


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
    """Compute the RMS in fractional-octave bands.

    A band gets a row if it is at least one bin wide, and ends below the Nyquist frequency.

    Parameters
    ----------
    time : array_like, Stream or DataFrame
        The times of the samples in seconds, or as timedeltas or dates. A stream or a DataFrame
        gives `values` too.
    values : array_like, optional
        The samples in any unit, of shape (n,) or (n, axes).
    fraction : int, default 3
        The number of bands in an octave.
    **settings
        Further settings, as keywords or as ``settings=Settings(...)``. For the time axis the
        function obeys ``gap``, ``gap_steps``, ``timestep``, ``rate_window`` and ``rate_tolerance``.
        `Settings` describes them all.

    Returns
    -------
    Table
        A row for each band. ``centre``, ``low`` and ``high`` are in Hz. ``rms`` is in the unit of
        `values`, and covers all axes together.

    References
    ----------
    .. [1] IEC 61260, for the base-ten centres of the bands.
    .. [2] docs/methods.md, "Vibration", gives the method.

    Examples
    --------
    A synthetic tone of 10 Hz has an RMS of 0.707.

    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(6000) / 100
    >>> values = np.sin(2 * np.pi * 10 * time)
    >>> bands = jostle.octave_bands(time, values)
    >>> bands["centre"][bands["rms"] > 0.7].round(6)
    array([10.])
    """
    chosen = chosen_settings(octave_bands, fraction=fraction, **settings)
    time, values = _checked(time, values)
    centres, edges, squares = kernels.octave_bands(time, values.reshape(len(time), -1), chosen)
    return ShownTable(centre=centres, low=edges[:-1].copy(), high=edges[1:], rms=np.sqrt(squares))

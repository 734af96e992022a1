"""Designs and runs Butterworth filters, as second-order sections."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from jostle.arguments.public import public
from jostle.base.flags.reasons import Reason
from jostle.base.rules import checked, filter_order, positive
from jostle.base.types import Floats
from jostle.engine import arrays, kernels
from jostle.errors import InputError

_SPELLINGS = {
    "lowpass": ("l", "lp", "low"),
    "highpass": ("h", "hp", "high"),
    "bandpass": ("bp", "band", "pass"),
    "bandstop": ("bs", "bands", "stop"),
}
_KINDS = {spelling: kind for kind, others in _SPELLINGS.items() for spelling in (kind, *others)}


def carries(rate: float, cutoff: float) -> bool:
    """Return whether `cutoff` is below the Nyquist frequency by more than a rounding error."""
    return cutoff < rate / 2 * (1 - 1e-9)


def design(kind: str, order: int, rate: float, *cutoffs: float) -> Floats:
    """Return the second-order sections of a filter. The rate and the cut-offs are in Hz."""
    if not carries(rate, cutoffs[-1]):
        raise Reason.ABOVE_NYQUIST.refusal(cutoff=cutoffs[-1], rate=rate)
    return kernels.butterworth(kind, order, cutoffs[0] / rate, cutoffs[-1] / rate)


def require_samples(samples: int, least: int) -> None:
    """Refuse a signal that is too short for a filter."""
    if samples < least:
        raise Reason.TOO_FEW_FOR_FILTER.refusal(samples=samples, fewest=least)


@public
def butterworth(
    values: ArrayLike,
    rate: float,
    cutoff: ArrayLike,
    order: int,
    kind: str = "lowpass",
    *,
    zero_phase: bool = True,
) -> Floats:
    """Apply a Butterworth filter to evenly spaced samples.

    Parameters
    ----------
    values : array_like
        The samples in any unit, of shape (n,) or (n, channels). They are filtered along axis 0.
    rate : float
        The sampling rate in Hz.
    cutoff : float or array_like
        The cut-off in Hz. A band-pass or band-stop filter takes two, the lower first.
    order : int
        The order of the filter, from 1 to 12.
    kind : str, default "lowpass"
        One of "lowpass", "highpass", "bandpass" and "bandstop".
    zero_phase : bool, default True
        Whether to filter forward and then backward, which delays nothing. Otherwise the filter runs
        forward only.

    Returns
    -------
    numpy.ndarray
        The filtered samples, in the shape and the unit of `values`.

    Raises
    ------
    InputError
        If a cut-off is not below the Nyquist frequency, or the samples are too few for the filter.

    References
    ----------
    .. [1] SciPy's ``sosfiltfilt``, or its ``sosfilt`` without `zero_phase`, whose results this
           equals.
    .. [2] docs/methods.md, "Linear acceleration".

    Examples
    --------
    A low-pass at 5 Hz removes a synthetic tone of 30 Hz, and keeps the steady part.

    >>> import numpy as np
    >>> import jostle
    >>> values = 9.8 + np.sin(2 * np.pi * 30 * np.arange(1000) / 100)
    >>> jostle.butterworth(values, rate=100, cutoff=5, order=4)[500:503].round(3)
    array([9.8, 9.8, 9.8])
    """
    rate = checked("rate", positive, rate)
    order = checked("order", filter_order, order)
    full_name = _KINDS.get(str(kind).lower())
    if full_name is None:
        raise InputError(f"kind must be one of {', '.join(_SPELLINGS)}, not {kind!r}")
    cutoffs = [checked("cutoff", positive, value) for value in arrays.real("cutoff", cutoff).flat]
    is_band = full_name in ("bandpass", "bandstop")
    if len(cutoffs) != (2 if is_band else 1) or (is_band and cutoffs[0] >= cutoffs[1]):
        wanted = "two cut-offs, the lower first" if is_band else "one cut-off"
        raise InputError(f"a {full_name} filter takes {wanted}, not {cutoffs}")
    sections = design(full_name, order, rate, *cutoffs)

    values = arrays.real("values", values)
    if values.ndim == 0 or 0 in values.shape[1:]:
        raise InputError(f"values must have shape (n,) or (n, channels), not {values.shape}")
    require_samples(len(values), kernels.filter_padding(sections) + 1 if zero_phase else 1)
    run = kernels.filter_zero_phase if zero_phase else kernels.filter_forward
    filtered = run(sections, values.reshape(len(values), -1))
    # The filter carries any NaN to the last row, so good input needs no pass of its own.
    if not np.isfinite(filtered[-1]).all():
        arrays.finite("values", values)
    return filtered.reshape(values.shape)

"""Butterworth filters as second-order sections."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from jostle.arguments.public import public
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
    """Whether `cutoff` is below the Nyquist frequency by more than a measured rate's rounding."""
    return cutoff < rate / 2 * (1 - 1e-9)


def design(kind: str, order: int, rate: float, *cutoffs: float) -> Floats:
    if not carries(rate, cutoffs[-1]):
        raise InputError(
            f"a cut-off of {cutoffs[-1]:g} Hz is not below the Nyquist frequency, "
            f"{rate / 2:g} Hz at a rate of {rate:g} Hz"
        )
    return kernels.butterworth(kind, order, cutoffs[0] / rate, cutoffs[-1] / rate)


def require_samples(samples: int, least: int) -> None:
    if samples < least:
        raise InputError(f"{samples} samples are too few for this filter: the minimum is {least}")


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
    """Filters along axis 0, as SciPy's `sosfiltfilt`, or as its `sosfilt` without `zero_phase`.

    `kind` is "lowpass", "highpass", "bandpass" or "bandstop"; the last two take two cut-offs.
    `rate` and `cutoff` are in Hz, and `order` runs from 1 to 12.
    """
    rate = checked("rate", positive, rate)
    order = checked("order", filter_order, order)
    if not (known := _KINDS.get(str(kind).lower())):
        raise InputError(f"kind must be one of {', '.join(_SPELLINGS)}, not {kind!r}")
    cutoffs = [checked("cutoff", positive, value) for value in arrays.real("cutoff", cutoff).flat]
    band = known.startswith("band")
    if len(cutoffs) != 1 + band or (band and cutoffs[0] >= cutoffs[1]):
        wanted = "two cut-offs, the lower first" if band else "one cut-off"
        raise InputError(f"a {known} filter takes {wanted}, not {cutoffs}")
    sos = design(known, order, rate, *cutoffs)

    values = arrays.real("values", values)
    if values.ndim == 0 or 0 in values.shape[1:]:
        raise InputError(f"values must have shape (n,) or (n, channels), not {values.shape}")
    require_samples(len(values), kernels.filter_padding(sos) + 1 if zero_phase else 1)
    run = kernels.filter_zero_phase if zero_phase else kernels.filter_forward
    filtered = run(sos, values.reshape(len(values), -1))
    # The recursion carries any NaN to both ends, which saves a pass over the input.
    if not np.isfinite(filtered[-1]).all():
        arrays.finite("values", values)
    return filtered.reshape(values.shape)

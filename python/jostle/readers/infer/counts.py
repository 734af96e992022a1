"""This module finds the zero and scale of raw counts, and tells them from activity counts."""

import numpy as np

from jostle.base.flags.catalogue import Finding
from jostle.base.types import Floats
from jostle.readers.infer.evidence import Case
from jostle.readers.infer.offers import Offer, UnsettledError
from jostle.readers.infer.scales import FEWEST_COUNTS, Levels, whole_numbers
from jostle.readers.parse.foreign import EPOCH_COUNTS
from jostle.trip import Stream

LEAST_COUNTS = 20  # No acceleration in g or m/s² is both this large and in whole numbers.
EPOCH_CAUSE = (
    "its whole numbers rise from near zero and are never negative, so it holds "
    f"{EPOCH_COUNTS}; a raw recording is needed"
)


def are_epoch_counts(values: Floats) -> bool:
    """Return whether three columns hold activity counts per epoch, and not raw counts.

    Signed raw counts that come near zero also cross it, and unsigned ones stay far from it.
    """
    sampled = values[:: len(values) // 2000 + 1]
    if (sampled < 0).any() or not whole_numbers(sampled):
        return False
    active = sampled[np.isfinite(sampled).all(axis=1) & sampled.any(axis=1)]
    if len(active) < FEWEST_COUNTS or active.max() <= LEAST_COUNTS:
        return False
    low, high = np.quantile(active, [0.1, 0.9], axis=0)
    falls = np.count_nonzero(np.diff(active.sum(axis=1)) < 0)
    return bool((low <= 0.25 * high).all() and falls > len(active) / 10)


def likely_zero(values: Floats) -> int | None:
    """Return the likely count at 0 g, or None if the counts do not look unsigned.

    It is the middle of a binary range. No value may be negative, and each axis must stay near it.
    """
    if not np.nanmin(values) >= 0:
        return None
    medians = np.nanmedian(values[:: len(values) // 2000 + 1], axis=0)
    zero = 2 ** round(np.log2(max(np.median(medians), 1)))
    return zero if zero >= 32 and (np.abs(medians / zero - 1) < 0.7).all() else None


def subtract_zero_counts(stream: Stream, case: Case) -> Stream:
    """Subtract --zero-counts, unless the values are signed or nowhere near it."""
    zero = case.options.zero_counts
    if not zero:
        return stream
    finite = stream.values[np.isfinite(stream.values).all(axis=1)]
    if len(finite) and finite.min() >= 0 and 0.3 < np.median(finite) / zero < 3:
        return Stream(stream.time, stream.values - zero)
    case.overrule("zero_counts", Finding.ZERO_COUNTS_UNUSED)
    return stream


def zero_advice(stream: Stream, case: Case) -> str:
    """Return the advice to give --zero-counts, or an empty text if it would not help."""
    if case.options.zero_counts or not np.nanmin(stream.values) >= 0:
        return ""
    zero = likely_zero(stream.values)
    option = f"--zero-counts {zero}" if zero else "--zero-counts"
    return f"none is negative, so if they are unsigned, give the count at 0 g: {option}"


def scale_request(stream: Stream, levels: Levels, case: Case) -> UnsettledError:
    """Return the error that refuses whole numbers of an unknown scale, and asks for the scale."""
    advice = zero_advice(stream, case)
    # With an offset, the modulus does not show the scale.
    if advice and likely_zero(stream.values):
        cause = f"its whole numbers are raw counts, and need --counts-per-g; {advice}"
        return UnsettledError(cause)
    request = "give the sensor's scale with --counts-per-g, or --units if they have a unit"
    if not levels.constant:
        cause = f"its whole numbers with a median modulus of {levels.median:.3g} are raw counts"
        return UnsettledError(cause, otherwise=request)
    level = levels.constant_level
    power = 2 ** round(np.log2(level))
    scale = power if abs(level / power - 1) < 0.12 else round(level)
    units = levels.small_units()
    kind = " or ".join([*units, "raw counts"])
    cause = f"its whole numbers with a modulus near {level:.0f} are {kind}"
    offers: list[Offer] = [*(("units", name) for name in units), ("counts_per_g", scale)]
    return UnsettledError(f"{cause} ({advice})" if advice else cause, offers, request)

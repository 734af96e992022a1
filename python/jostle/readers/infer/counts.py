"""Raw counts: their zero, their scale, and how they differ from activity counts per epoch."""

import numpy as np

from jostle.base.flags.catalogue import Finding
from jostle.base.types import Floats
from jostle.readers.infer.evidence import Case
from jostle.readers.infer.offers import Offer, UnsettledError
from jostle.readers.infer.scales import (
    ACCELERATION,
    FEWEST_COUNTS,
    SMALL_UNITS,
    Levels,
    whole_numbers,
)
from jostle.readers.parse.foreign import EPOCH_COUNTS
from jostle.trip import Stream

LEAST_COUNTS = 20  # no acceleration in g or m/s² is this large, and in whole numbers
EPOCH_CAUSE = (
    "its whole numbers rise from near zero and are never negative, so it holds "
    f"{EPOCH_COUNTS}; a raw recording is needed"
)


def are_epoch_counts(values: Floats) -> bool:
    """Whether three columns hold amounts of activity.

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
    """The middle of a binary range, if all values are positive and each axis stays near it."""
    if not np.nanmin(values) >= 0:
        return None
    middles = np.nanmedian(values[:: len(values) // 2000 + 1], axis=0)
    zero = 2 ** round(np.log2(max(np.median(middles), 1)))
    return zero if zero >= 32 and (np.abs(middles / zero - 1) < 0.7).all() else None


def from_zero(stream: Stream, case: Case) -> Stream:
    """Less --zero-counts, unless the values are signed or nowhere near it."""
    if not (zero := case.options.zero_counts):
        return stream
    known = stream.values[np.isfinite(stream.values).all(axis=1)]
    if len(known) and known.min() >= 0 and 0.3 < np.median(known) / zero < 3:
        return Stream(stream.time, stream.values - zero)
    case.overrule("zero_counts", Finding.ZERO_COUNTS_UNUSED)
    return stream


def zero_advice(stream: Stream, case: Case) -> str:
    if case.options.zero_counts or not np.nanmin(stream.values) >= 0:
        return ""
    like = f" {zero}" if (zero := likely_zero(stream.values)) else ""
    return f"none is negative, so if they are unsigned, give the count at 0 g: --zero-counts{like}"


def scale_request(stream: Stream, levels: Levels, case: Case) -> UnsettledError:
    """The refusal of whole numbers whose scale nothing tells."""
    zero = zero_advice(stream, case)
    if zero and likely_zero(stream.values):  # the modulus tells nothing of the scale
        return UnsettledError(f"its whole numbers are raw counts, and need --counts-per-g; {zero}")
    request = "give the sensor's scale with --counts-per-g, or --units if they have a unit"
    if not levels.constant:
        cause = f"its whole numbers with a median modulus of {levels.median:.3g} are raw counts"
        return UnsettledError(cause, otherwise=request)
    level = levels.steady if levels.steady > 0.6 * levels.median else levels.median
    power = 2 ** round(np.log2(level))
    scale = power if abs(level / power - 1) < 0.12 else round(level)
    units = [name for name in SMALL_UNITS if levels.holds_gravity(ACCELERATION[name])]
    kind = " or ".join([*units, "raw counts"])
    cause = f"its whole numbers with a modulus near {level:.0f} are {kind}"
    offers: list[Offer] = [*(("units", name) for name in units), ("counts_per_g", scale)]
    return UnsettledError(f"{cause} ({zero})" if zero else cause, offers, request)

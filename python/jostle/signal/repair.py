"""Repairs a stream in memory, for the readers. See cpp/core/survey/repair.hpp."""

from jostle import _core
from jostle.trip import WIDTHS, Quality, Stream

REORDERED = "out of order"  # This is the only repair that drops no rows.
STRAY_DISTANCE = _core.STRAY_DISTANCE  # s between a lone timestamp and the rest
LONGEST_JUMP_BACK = _core.LONGEST_JUMP_BACK  # s that a clock may run back within one recording
POSSIBLE = {name: _core.largest_possible(name) for name in WIDTHS}  # in SI units


def repair(
    name: str, stream: Stream, quality: Quality, scale: float = 1, zeros: bool = False
) -> tuple[Stream, float]:
    """Return a stream of possible values at increasing times, and its largest absolute value.

    The input is not changed. `scale` is the factor that takes the values to SI units. `zeros` keeps
    rows of zeros, for a stream that may prove to be linear.
    """
    repaired, peak, repairs = _core.repair(name, *stream, scale, zeros)
    for each in repairs:
        quality.count(*each)
    return Stream(*repaired.read(0, len(repaired))) if repairs else stream, peak


def without_zeros(total: Stream, quality: Quality, name: str) -> Stream:
    """Drop the rows of 0, 0, 0 that a logger writes while it sleeps, and flag the others.

    These are runs of a second or more, zeros at either end, and one or two such rows between
    ordinary samples.
    """
    flags: list[str] = []
    rest = _core.without_zeros(*total, flags)
    quality.extend(flags)
    quality.count(name, "all zeros", len(total.time) - len(rest))
    return total if len(rest) == len(total.time) else Stream(*rest.read(0, len(rest)))

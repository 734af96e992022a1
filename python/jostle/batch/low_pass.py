"""This module reports the trips whose gravity came from a low-pass filter.

Subtracting such gravity also removes slow motion, so these trips are too low at low frequencies.
"""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from jostle.base.flags.catalogue import Finding
from jostle.base.flags.records import Account, Flag
from jostle.storage.results.reader import Results

LOW_PASS_MARK = "†"


def low_passed(accounts: Iterable[Account]) -> NDArray[np.bool_]:
    """Return, for each trip, whether its gravity came from a low-pass filter."""
    return np.array([bool(trip.origins) and trip.lacks_slow_motion for trip in accounts], bool)


def mixed_gravity_flag(count: int, trips: int) -> str:
    """Return the flag of a mode or type in which `count` of the `trips` are low-passed.

    The text is empty if all or none of them are.
    """
    if not 0 < count < trips:
        return ""
    return str(Flag.of(Finding.MIXED_GRAVITY, count=count, trips=trips))


def low_passed_trips(results: Results, method: str) -> NDArray[np.int64]:
    """Return, for each mode, the number of low-passed trips that the method analysed."""
    return results.by_mode(results.analysed(method) & low_passed(results.accounts)).astype(np.int64)


def low_pass_note(results: Results, method: str) -> str:
    """Return the footnote that explains `LOW_PASS_MARK`, or "" if no trip is low-passed."""
    names = results.array("modes/name")
    low = low_passed_trips(results, method)
    trips = results.by_mode(results.analysed(method))
    shares = [f"{names[row]} ({low[row]:,} of {trips[row]:,.0f})" for row in np.flatnonzero(low)]
    if not shares:
        return ""
    more = f" and {len(shares) - 8:,} more" if len(shares) > 8 else ""
    return (
        f"{LOW_PASS_MARK} Too low below {results.chosen.gravity_cutoff:g} Hz: gravity came from a "
        f"low-pass, which takes slow motion with it, in trips of {', '.join(shares[:8])}{more}."
    )


def mixed_gravity_warnings(names: Iterable[str], flags: Iterable[str]) -> Iterator[str]:
    """Yield a warning for each mode that has a `mixed_gravity_flag`."""
    for name, flag in zip(names, flags, strict=True):
        if flag:
            yield (
                f"{name}: {flag}, which hides slow motion, so its bulk band and sickness dose "
                "are means of unlike values"
            )

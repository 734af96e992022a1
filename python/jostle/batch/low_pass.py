"""Modes with trips whose gravity came from a low-pass, which hides slow motion."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from jostle.base.flags.catalogue import Finding
from jostle.base.flags.records import Account, Flag
from jostle.storage.results.reader import Results

LOW_PASS_MARK = "†"


def low_passed(accounts: Iterable[Account]) -> NDArray[np.bool_]:
    return np.array([bool(each.origins) and each.lacks_slow_motion for each in accounts], bool)


def mixing(low: int, trips: int) -> str:
    """The flag of a mode or type, if it has one."""
    if not 0 < low < trips:
        return ""
    return str(Flag.of(Finding.MIXED_GRAVITY, count=low, trips=trips))


def low_passed_trips(results: Results, method: str) -> NDArray[np.int64]:
    """By mode, of those that the method analysed."""
    done = results.analysed(method)
    return results.by_mode(done & low_passed(results.accounts)).astype(np.int64)


def low_pass_note(results: Results, method: str) -> str:
    """What the mark beside a figure means."""
    names, low = results.array("modes/name"), low_passed_trips(results, method)
    trips = results.by_mode(results.analysed(method))
    shares = [f"{names[row]} ({low[row]:,} of {trips[row]:,.0f})" for row in np.flatnonzero(low)]
    if not shares:
        return ""
    return (
        f"{LOW_PASS_MARK} Too low below {results.chosen.gravity_cutoff:g} Hz: gravity came from a "
        f"low-pass, which takes slow motion with it, in trips of {', '.join(shares[:8])}"
        + (f" and {len(shares) - 8:,} more." if len(shares) > 8 else ".")
    )


def mixing_warnings(names: Iterable[str], flags: Iterable[str]) -> Iterator[str]:
    for name, flag in zip(names, flags, strict=True):
        if flag:
            yield (
                f"{name}: {flag}, which hides slow motion, so its bulk band and sickness dose "
                "are means of unlike values"
            )

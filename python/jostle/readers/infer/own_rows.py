"""Which rows of a table with several sensors side by side are samples of which."""

import numpy as np
from numpy.typing import NDArray

from jostle import _core
from jostle.base.types import Floats
from jostle.readers.parse.table import HEAD_ROWS

Rows = NDArray[np.bool_] | None  # None for all of them


def _changes(values: Floats) -> NDArray[np.bool_]:
    """A sensor that has not reported yet stands at zero."""
    return np.asarray((np.diff(values, axis=0, prepend=0) != 0).any(axis=1))


def take_turns(groups: list[Floats]) -> bool:
    """Whether a row is written whenever one sensor reports, with the others' last values."""
    if len(groups) < 2 or len(groups[0]) < 20:
        return False
    changed = np.array([_changes(values[:HEAD_ROWS])[1:] for values in groups])
    alone = changed & (changed.sum(axis=0) == 1)
    return bool(
        np.count_nonzero(alone.mean(axis=1) > 0.05) > 1 and alone.sum() > 0.9 * changed.sum()
    )


def repeats_amid_motion(values: Floats) -> bool:
    """Whether rows repeat far more often than a coarse sensor's would, for how it moves."""
    values = values[: 10 * HEAD_ROWS]
    steps = np.abs(np.diff(values[np.isfinite(values).all(axis=1)], axis=0))
    sizes = steps.max(axis=1, initial=0)
    repeats = np.flatnonzero(sizes == 0)
    if len(repeats) < max(5, 0.05 * len(sizes)) or not len(changes := np.flatnonzero(sizes)):
        return False
    levels = np.diff(np.sort(values, axis=0), axis=0)
    following = sizes[changes[np.minimum(np.searchsorted(changes, repeats), len(changes) - 1)]]
    return bool(np.median(following) > 4 * levels[levels > 0].min())


def _held_rows(groups: list[Floats]) -> list[Rows]:
    changed = list(map(_changes, groups))
    some, every = np.logical_or.reduce(changed), np.logical_and.reduce(changed)
    if len(groups) > 1 and every.sum() > 0.8 * some.sum() and not repeats_amid_motion(groups[0]):
        # All are sampled at once, as on iOS, so one that stays the same was measured too.
        return [None if rows[0] else np.maximum.accumulate(rows) for rows in changed]
    return list(changed)


def own_rows(groups: list[Floats], holds_values: bool) -> list[Rows]:
    """For each sensor, the rows in which it reported."""
    if len(groups) > 1 and not all(np.isfinite(_core.peak(values)) for values in groups):
        empty = [np.asarray(np.isnan(values).all(axis=1)) for values in groups]
        # A few empty rows are damage, to be counted; many are the other sensors' turns.
        if any(rows.mean() > 0.2 for rows in empty):
            return [~rows if rows.mean() > 0.2 else None for rows in empty]
    if holds_values:
        return _held_rows(groups)
    if take_turns(groups):
        return list(map(_changes, groups))
    return [None] * len(groups)


def reported_rows(time: Floats, values: Floats) -> Rows:
    """Of a sensor with a clock of its own, which stands still in the rows of faster sensors."""
    held = (np.diff(time, prepend=time[0] if not values[0].any() else np.nan) == 0) & ~_changes(
        values
    )
    return ~held if held.any() else None

"""This module decides which rows are samples of which sensor, where sensors share a table.

A `groups` argument holds one array of values for each sensor, with all the rows of the table.
"""

import numpy as np
from numpy.typing import NDArray

from jostle import _core
from jostle.base.types import Floats
from jostle.readers.parse.table import HEAD_ROWS

Rows = NDArray[np.bool_] | None  # None means all rows.


def _changes(values: Floats) -> NDArray[np.bool_]:
    """Mark the rows that differ from the row before. A sensor is zero until it first reports."""
    return np.asarray((np.diff(values, axis=0, prepend=0) != 0).any(axis=1))


def _take_turns(groups: list[Floats]) -> bool:
    """Return whether each row has new values of one sensor, and the last values of the others."""
    if len(groups) < 2 or len(groups[0]) < 20:
        return False
    changed = np.array([_changes(values[:HEAD_ROWS])[1:] for values in groups])
    alone = changed & (changed.sum(axis=0) == 1)
    return bool(
        np.count_nonzero(alone.mean(axis=1) > 0.05) > 1 and alone.sum() > 0.9 * changed.sum()
    )


def repeats_amid_motion(values: Floats) -> bool:
    """Return whether rows repeat far more often than a moving sensor's resolution explains."""
    values = values[: 10 * HEAD_ROWS]
    sizes = np.abs(np.diff(values[np.isfinite(values).all(axis=1)], axis=0)).max(axis=1, initial=0)
    repeats, changes = np.flatnonzero(sizes == 0), np.flatnonzero(sizes)
    if len(repeats) < max(5, 0.05 * len(sizes)) or not len(changes):
        return False
    spacings = np.diff(np.sort(values, axis=0), axis=0)
    next_changes = changes[np.minimum(np.searchsorted(changes, repeats), len(changes) - 1)]
    return bool(np.median(sizes[next_changes]) > 4 * spacings[spacings > 0].min())


def _held_rows(groups: list[Floats]) -> list[Rows]:
    """Return each sensor's rows, for an app that repeats a value until the sensor reports again.

    If all sensors are sampled at once, as on iOS, a value that stays the same was measured too.
    """
    changed = list(map(_changes, groups))
    in_any, in_all = np.logical_or.reduce(changed), np.logical_and.reduce(changed)
    if len(groups) > 1 and in_all.sum() > 0.8 * in_any.sum() and not repeats_amid_motion(groups[0]):
        return [None if rows[0] else np.maximum.accumulate(rows) for rows in changed]
    return list(changed)


def own_rows(groups: list[Floats], holds_values: bool) -> list[Rows]:
    """Return for each sensor the rows in which it reported.

    `holds_values` says that the app repeats a sensor's last values in the other sensors' rows.
    """
    if len(groups) > 1 and not all(np.isfinite(_core.peak(values)) for values in groups):
        empty = [np.asarray(np.isnan(values).all(axis=1)) for values in groups]
        # A few empty rows are damage, which is counted later. Many belong to other sensors.
        if any(rows.mean() > 0.2 for rows in empty):
            return [~rows if rows.mean() > 0.2 else None for rows in empty]
    if holds_values:
        return _held_rows(groups)
    if _take_turns(groups):
        return list(map(_changes, groups))
    return [None] * len(groups)


def reported_rows(time: Floats, values: Floats) -> Rows:
    """Return the rows in which a sensor that has its own clock reported.

    That clock stands still in the rows of faster sensors. A first row of zeros is no sample.
    """
    time_before = np.nan if values[0].any() else time[0]
    repeated = (np.diff(time, prepend=time_before) == 0) & ~_changes(values)
    return ~repeated if repeated.any() else None

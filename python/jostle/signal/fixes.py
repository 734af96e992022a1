"""Cleans a location stream, so that each of its rows is a new position fix."""

import numpy as np
from numpy.typing import NDArray

from jostle.base.flags.catalogue import Finding, Kind
from jostle.base.types import Floats
from jostle.trip import Stream, Trip


def new_fixes(values: Floats) -> NDArray[np.intp]:
    """Return the rows whose latitude and longitude are valid, and differ from the fix before."""
    latitude, longitude = values[:, 0], values[:, 1]
    possible = (np.abs(latitude) <= 90) & (np.abs(longitude) <= 360)
    rows = np.flatnonzero(possible & ((latitude != 0) | (longitude != 0)))
    moved = np.diff(values[rows, :2], axis=0, prepend=np.nan) != 0
    return rows[np.flatnonzero(moved.any(axis=1))]


def clean_fixes(location: Stream) -> Stream:
    """Return the new fixes in order of time.

    Of several fixes with the same time, the last is kept. Inaccurate fixes are kept too.
    """
    known = np.flatnonzero(np.isfinite(location.time))
    rows = known[np.argsort(location.time[known], kind="stable")]
    rows = rows[new_fixes(location.values[rows])]
    rows = rows[np.diff(location.time[rows], append=np.inf) > 0]
    return Stream(location.time[rows], location.values[rows])


def why_unlocated(trip: Trip) -> str:
    """Return the reason that a method gives for skipping a trip without fixes."""
    if trip.location is not None:
        return "its location has no fix in this stretch"
    for flag in trip.quality.records:
        if flag.kind == Kind.UNLOCATED:
            return flag.details
    return "there is no location; a recording that has one gives it only with --keep-location"


def explain_stored_absence(trip: Trip) -> None:
    """Flag a trip from an archive or from memory if it has no location.

    The usual advice would be wrong for it, because --keep-location cannot bring the location back.
    """
    if trip.location is None and not trip.quality.has(Kind.UNLOCATED):
        trip.quality.add(Finding.STORED_UNLOCATED)

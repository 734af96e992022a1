"""A location stream without the rows that are no fixes."""

import numpy as np
from numpy.typing import NDArray

from jostle.base.flags.catalogue import Finding, Kind
from jostle.base.types import Floats
from jostle.trip import Stream, Trip


def new_fixes(values: Floats) -> NDArray[np.intp]:
    """The rows of latitude and longitude that are a place, and another than the last."""
    latitude, longitude = values[:, 0], values[:, 1]
    possible = (np.abs(latitude) <= 90) & (np.abs(longitude) <= 360)
    rows = np.flatnonzero(possible & ((latitude != 0) | (longitude != 0)))
    moved = np.diff(values[rows, :2], axis=0, prepend=np.nan) != 0
    return rows[np.flatnonzero(moved.any(axis=1))]


def clean_fixes(location: Stream) -> Stream:
    """In order of time, and the last of those that share one. Inaccurate fixes stay."""
    known = np.flatnonzero(np.isfinite(location.time))
    rows = known[np.argsort(location.time[known], kind="stable")]
    rows = rows[new_fixes(location.values[rows])]
    rows = rows[np.diff(location.time[rows], append=np.inf) > 0]
    return Stream(location.time[rows], location.values[rows])


def why_unlocated(trip: Trip) -> str:
    """The reason that a method gives for skipping a trip without fixes."""
    if trip.location is not None:
        return "its location has no fix in this stretch"
    for flag in trip.quality.records:
        if flag.kind == Kind.UNLOCATED:
            return flag.details
    return "there is no location; a recording that has one gives it only with --keep-location"


def explain_stored_absence(trip: Trip) -> None:
    """For a trip from an archive or in memory, whose location --keep-location cannot bring back."""
    if trip.location is None and not trip.quality.has(Kind.UNLOCATED):
        trip.quality.add(Finding.STORED_UNLOCATED)

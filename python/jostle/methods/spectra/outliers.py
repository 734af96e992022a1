"""Finds trips whose spectra lie far from their mode's."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jostle.base.types import Floats

PROFILE_BANDS = 25  # thirds of an octave, on the default grid
FEWEST_TRIPS = 4  # Among fewer trips, one cannot tell which is the outlier.
LEAST_SPREAD = 0.1  # decades; with less, a small difference among like trips would score high
USUAL_DISTANCE = 0.4  # decades; it stands in for the typical distance of a mode with few trips
MAD_TO_SD = 1.4826


class Outliers(NamedTuple):
    """How far each trip's spectrum lies from that of its mode."""

    distance: Floats  # RMS difference of log10 density from the mode's median
    score: Floats  # robust standard deviations beyond the mode's typical distance
    closest: NDArray[np.int64]  # the nearest mode; -1 without a spectrum, or if none is near


def profiles(fine_density: Floats) -> Floats:
    """Return the profile of each trip, which is its log10 density in a few wide bands.

    The bands are wide so that a small shift of a peak changes the profile little.
    """
    count = fine_density.shape[1]
    starts = np.unique(np.linspace(0, count, PROFILE_BANDS, endpoint=False).astype(np.int64))
    means = np.add.reduceat(fine_density, starts, axis=1) / np.diff(starts, append=count)
    return np.log10(np.where(means > 0, means, np.nan))


def _median_profile(trips: Floats) -> Floats:
    """Return the median of each band over the trips that have that band."""
    present = [band[~np.isnan(band)] for band in trips.T]
    return np.array([np.median(band) if len(band) else np.nan for band in present])


def _distances(trips: Floats, centre: Floats) -> Floats:
    """Return the RMS difference of each profile from `centre`, over the bands that both have."""
    squares = (trips - centre) ** 2
    shared = np.count_nonzero(~np.isnan(squares), axis=1)
    return np.asarray(np.sqrt(np.nansum(squares, axis=1) / np.where(shared, shared, np.nan)))


def score_trips(trips: Floats, modes: list[slice], most_score: float) -> Outliers:
    """Score each trip against its own mode, and find the mode that is nearest to it.

    `trips` has a profile for each trip, and `modes` has the rows of each mode. A mode counts as
    near if the trip would score at most `most_score` in it.
    """
    distance, score = np.full((2, len(trips)), np.nan)
    centres = np.array([_median_profile(trips[rows]) for rows in modes])
    reaches = []
    for rows, centre in zip(modes, centres, strict=True):
        distance[rows] = _distances(trips[rows], centre)
        known = distance[rows][~np.isnan(distance[rows])]
        typical, spread = USUAL_DISTANCE, LEAST_SPREAD
        if len(known) >= FEWEST_TRIPS:
            typical = float(np.median(known))
            spread = max(MAD_TO_SD * float(np.median(np.abs(known - typical))), LEAST_SPREAD)
            score[rows] = (distance[rows] - typical) / spread
        reaches.append(typical + most_score * spread)
    closest = np.full(len(trips), -1)
    for first in range(0, len(trips), 4096):
        closest[first : first + 4096] = _closest(trips[first : first + 4096], centres, reaches)
    return Outliers(distance, score, closest)


def _closest(trips: Floats, centres: Floats, reaches: list[float]) -> NDArray[Any]:
    """Return the nearest mode within its reach for each trip, or -1 if there is none."""
    nearest, closest = np.full(len(trips), np.inf), np.full(len(trips), -1)
    for index, (centre, reach) in enumerate(zip(centres, reaches, strict=True)):
        distance = _distances(trips, centre)
        nearer = (distance < nearest) & (distance <= reach)
        closest[nearer], nearest[nearer] = index, distance[nearer]
    return closest

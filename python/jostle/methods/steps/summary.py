"""Sums the steps of each trip and mode."""

import numpy as np

from jostle.base.types import Floats, Table
from jostle.storage.results.reader import Results

MAY_BE_ZERO = ("trip_steps",)


def by_trip(results: Results, column: str) -> Floats:
    """Return the sum of a column for each trip, or NaN if the trip's steps were not counted."""
    trips, values = results.array("steps/trip"), results.array(f"steps/{column}")
    sums = np.bincount(trips, values, len(results.labels))
    return np.where(results.analysed("steps"), sums, np.nan)


def headlines(results: Results) -> dict[str, list[str]]:
    steps = by_trip(results, "steps")
    rows = zip(results.by_mode(np.nan_to_num(steps)), results.by_mode(steps >= 0), strict=True)
    return {"steps": [f"{total:,.0f}" if trips else "–" for total, trips in rows]}


def measures(results: Results) -> Table:
    steps, walking = by_trip(results, "steps"), by_trip(results, "walking")
    return {"trip_steps": steps, "cadence": 60 * steps / np.where(walking > 0, walking, np.nan)}

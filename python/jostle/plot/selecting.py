"""Selects the modes and trips that a figure shows, and reduces a series to a few points."""

import os
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jostle.base.types import Floats, Table
from jostle.errors import InputError
from jostle.storage.results.reader import Results, as_results

AnyResults = Results | str | os.PathLike[str]
MOST_GROUPS = 12
MOST_POINTS = 500


def open_with_method(results: AnyResults, method: str) -> Results:
    """Open the results, and refuse them if `method` was not run."""
    opened = as_results(results)
    if method not in opened.methods:
        raise InputError(f"{opened.path} has no {method}; analyze with --methods {method}")
    return opened


def largest_groups(trips: NDArray[Any], most: int = MOST_GROUPS) -> list[int]:
    """Return the rows of the `most` modes or types with the most trips, in the table's order."""
    return sorted(row for row in np.argsort(-trips, kind="stable")[:most].tolist() if trips[row])


def mode_styles(results: Results) -> dict[int, int]:
    """Return the number of each shown mode's style, by its row. All figures use the same."""
    return {row: style for style, row in enumerate(largest_groups(results.array("modes/trips")))}


def largest_note(shown: int, total: int, what: str) -> str:
    """Say for a legend that only the largest groups are shown, if any are left out."""
    return f"The {shown} largest of {total:,} {what}" if shown < total else ""


def spread_evenly(rows: NDArray[Any], most: int) -> NDArray[Any]:
    """Return at most `most` of the rows, evenly spaced from the first to the last."""
    return rows if len(rows) <= most else rows[np.linspace(0, len(rows) - 1, most).astype(np.int64)]


def trips_with(results: Results, method: str) -> NDArray[Any]:
    """Return the rows of the trips that `method` analysed."""
    return np.flatnonzero(results.analysed(method))


def trip_row(results: Results, method: str, trip: int | str | None) -> int:
    """Return the row of a trip that `method` analysed. Without a `trip`, take the first such."""
    rows = trips_with(results, method)
    if trip is not None:
        rows = rows[rows == results.trip_index(trip)]
    if not len(rows):
        which = "any trip" if trip is None else repr(trip)
        raise InputError(f"{results.path} has no {method} for {which}")
    return int(rows[0])


def trip_table(
    results: AnyResults, method: str, table: str, trip: int | str | None
) -> tuple[Results, Table, "TimeUnit"]:
    """Return the opened results, one trip's rows of a table, and a unit for its time axis."""
    opened = open_with_method(results, method)
    row = trip_row(opened, method, trip)
    duration = float(opened.array("trips/duration", row))
    return opened, opened.table(table, row, named=False), TimeUnit.spanning(duration)


class TimeUnit(NamedTuple):
    """The unit of a time axis, as its size in seconds and the label for the axis."""

    seconds: float
    label: str

    @classmethod
    def spanning(cls, duration: float) -> "TimeUnit":
        """Return the largest unit that fits more than three times into `duration` seconds."""
        for seconds, name in ((86400, "days"), (3600, "h"), (60, "min")):
            if duration > 3 * seconds:
                return cls(seconds, f"Time ({name})")
        return cls(1, "Time (s)")


def outline(
    time: Floats, low: Floats, high: Floats, points: int = MOST_POINTS
) -> tuple[Floats, Floats, Floats]:
    """Reduce a band to at most `points` bins, and return their times, minima and maxima.

    A NaN is inserted at each gap, so that a figure draws no line across it.
    """
    time_step = float(np.median(np.diff(time[:10_000]))) if len(time) > 1 else 1.0
    width = (time[-1] - time[0]) / points
    if len(time) > points:
        firsts = np.unique(np.searchsorted(time, time[0] + width * np.arange(points)))
        time = time[firsts]
        low = np.fmin.reduceat(low, firsts)
        high = np.fmax.reduceat(high, firsts)
    breaks = np.flatnonzero(np.diff(time) > 3 * max(time_step, width)) + 1
    time, low, high = (np.insert(column, breaks, np.nan) for column in (time, low, high))
    return time, low, high


def thin_line(time: Floats, values: Floats, points: int = MOST_POINTS) -> tuple[Floats, Floats]:
    """Return the times and values of a line with few points that looks like the whole series."""
    times, low, high = outline(time, values, values, points)
    if len(time) <= points:
        return times, low
    return np.repeat(times, 2), np.column_stack([low, high]).ravel()

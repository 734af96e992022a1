"""Picks what a figure shows, and thins it to what an eye can see."""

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


def requiring(results: AnyResults, method: str) -> Results:
    opened = as_results(results)
    if method not in opened.methods:
        raise InputError(f"{opened.path} has no {method}; analyze with --methods {method}")
    return opened


def largest_groups(trips: NDArray[Any], most: int = MOST_GROUPS) -> list[int]:
    """The rows of the modes or types with the most trips, in their own order."""
    return sorted(row for row in np.argsort(-trips, kind="stable")[:most].tolist() if trips[row])


def mode_styles(results: Results) -> dict[int, int]:
    """A style for each mode that figures show, the same in all of them."""
    return {row: style for style, row in enumerate(largest_groups(results.array("modes/trips")))}


def left_out(shown: int, total: int, what: str) -> str:
    return f"The {shown} largest of {total:,} {what}" if shown < total else ""


def spread_evenly(rows: NDArray[Any], most: int) -> NDArray[Any]:
    return rows if len(rows) <= most else rows[np.linspace(0, len(rows) - 1, most).astype(np.int64)]


def trips_with(results: Results, method: str) -> NDArray[Any]:
    return np.flatnonzero(results.analysed(method))


def trip_row(results: Results, method: str, trip: int | str | None) -> int:
    rows = trips_with(results, method)
    if trip is None and len(rows):
        return int(rows[0])
    if trip is None or (row := results.trip_index(trip)) not in rows:
        raise InputError(
            f"{results.path} has no {method} for {'any trip' if trip is None else repr(trip)}"
        )
    return row


def trip_table(
    results: AnyResults, method: str, table: str, trip: int | str | None
) -> tuple[Results, Table, "Clock"]:
    opened = requiring(results, method)
    row = trip_row(opened, method, trip)
    return (
        opened,
        opened.table(table, row, named=False),
        Clock.spanning(float(opened.array("trips/duration", row))),
    )


class Clock(NamedTuple):
    """The unit of a time axis."""

    seconds: float
    label: str

    @classmethod
    def spanning(cls, duration: float) -> "Clock":
        units = ((86400, "days"), (3600, "h"), (60, "min"))
        seconds, name = next((unit for unit in units if duration > 3 * unit[0]), (1, "s"))
        return cls(seconds, f"Time ({name})")


def outline(
    time: Floats, low: Floats, high: Floats, points: int = MOST_POINTS
) -> tuple[Floats, Floats, Floats]:
    """Keeps every extreme in at most `points` steps, and breaks with NaN where time jumps."""
    step = float(np.median(np.diff(time[:10_000]))) if len(time) > 1 else 1.0
    width = (time[-1] - time[0]) / points
    if len(time) > points:
        firsts = np.unique(np.searchsorted(time, time[0] + width * np.arange(points)))
        time = time[firsts]
        low = np.fmin.reduceat(low, firsts)
        high = np.fmax.reduceat(high, firsts)
    breaks = np.flatnonzero(np.diff(time) > 3 * max(step, width)) + 1
    return (
        np.insert(time, breaks, np.nan),
        np.insert(low, breaks, np.nan),
        np.insert(high, breaks, np.nan),
    )


def thinned(time: Floats, values: Floats, points: int = MOST_POINTS) -> tuple[Floats, Floats]:
    """A line that looks as the whole series would."""
    times, low, high = outline(time, values, values, points)
    return (
        (times, low)
        if len(time) <= points
        else (np.repeat(times, 2), np.column_stack([low, high]).ravel())
    )

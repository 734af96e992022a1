"""Acceleration over time."""

import numpy as np
from matplotlib.axes import Axes

from jostle.plot.selecting import (
    AnyResults,
    Clock,
    requiring,
    spread_evenly,
    thinned,
    trip_row,
    trip_table,
    trips_of_mode,
)
from jostle.plot.style import COLOURS, legend, line_style, prepared, short

MOST_TRACES = 6


def g_force(
    results: AnyResults,
    ax: Axes | None = None,
    *,
    mode: str | None = None,
    trip: int | str | None = None,
) -> Axes:
    """The smoothed g-force of one trip, or of a few trips of one mode."""
    results = requiring(results, "spectra")
    rows = (
        trips_of_mode(results, mode)[1]
        if trip is None
        else np.array([trip_row(results, "spectra", trip)])
    )
    shown = spread_evenly(rows, MOST_TRACES)
    names = results.array("trips/name")
    entries = []
    clock = Clock.spanning(results.array("trips/duration")[shown].max())
    ax = prepared(ax, clock.label, "g-force without gravity (g)")
    for index, row in enumerate(shown):
        trace = results.table("g_force", row, named=False)
        time, values = thinned(trace["time"], trace["g_force"], 400)
        (line,) = ax.plot(
            time / clock.seconds,
            values,
            linewidth=0.9,
            marker="." if len(time) < 10 else "",
            **line_style(index),
        )
        entries.append((line, short(names[row])))
    ax.set_ylim(bottom=0)
    legend(ax, entries, f"{len(shown)} of {len(rows):,} trips" if len(shown) < len(rows) else "")
    return ax


def linear_acceleration(
    results: AnyResults, ax: Axes | None = None, *, trip: int | str | None = None
) -> Axes:
    """One trip's filtered acceleration along each axis, with the widest behind."""
    results, series, clock = trip_table(results, "linear", "linear", trip)
    ax, entries = prepared(ax, clock.label, "Linear acceleration (m/s²)"), []
    order = sorted("xyz", key=lambda axis: -series[axis].std())
    for axis, colour in zip("xyz", COLOURS, strict=False):
        time, values = thinned(series["time"], series[axis], 400)
        (line,) = ax.plot(
            time / clock.seconds,
            values,
            color=colour,
            linewidth=0.7,
            alpha=0.85,
            zorder=2 + order.index(axis) / 10,
        )
        entries.append((line, f"{results.chosen.frame} {axis}"))
    legend(ax, entries)
    return ax

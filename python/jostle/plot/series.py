"""Acceleration over time."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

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
from jostle.plot.style import COLOURS, legend, prepared, short

MOST_TRACES = 5


def g_force(
    results: AnyResults,
    ax: Axes | None = None,
    *,
    mode: str | None = None,
    trip: int | str | None = None,
) -> Axes:
    """The smoothed g-force of one trip, or of a few of one mode, stacked on one scale."""
    results = requiring(results, "spectra")
    rows = (
        trips_of_mode(results, mode)[1]
        if trip is None
        else np.array([trip_row(results, "spectra", trip)])
    )
    shown, names = spread_evenly(rows, MOST_TRACES), results.array("trips/name")
    clock = Clock.spanning(results.array("trips/duration")[shown].max())
    ax = prepared(ax, clock.label, "g-force without gravity (g)")
    traces = [results.table("g_force", row, named=False) for row in shown]
    highest = max(trace["g_force"].max() for trace in traces)
    lane = highest * (1.4 if len(shown) > 2 else 1.2)  # with room for the name
    floors = lane * np.arange(len(shown))[::-1]
    for index, (row, trace, floor) in enumerate(zip(shown, traces, floors, strict=True)):
        time, values = thinned(trace["time"], trace["g_force"], 300)
        style: dict[str, Any] = {"color": COLOURS[index], "marker": "." if len(time) < 10 else ""}
        ax.plot(time / clock.seconds, floor + values, linewidth=0.8, **style)
        place: dict[str, Any] = {
            "transform": ax.get_yaxis_transform(),
            "va": "top",
            "parse_math": False,
        }
        ax.text(0.01, floor + 0.97 * lane, short(names[row]), fontsize="small", **place)
    ticks = MaxNLocator(max(2, 6 // len(shown))).tick_values(0, highest)
    ticks = ticks[ticks <= highest][: 2 if len(shown) > 2 else None]
    ax.set_yticks(np.add.outer(floors, ticks).ravel(), [f"{t:g}" for t in ticks] * len(shown))
    ax.set_ylim(0, lane * len(shown))
    if len(shown) < len(rows):
        ax.set_title(f"{len(shown)} of {len(rows):,} trips", loc="left", fontsize="small")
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

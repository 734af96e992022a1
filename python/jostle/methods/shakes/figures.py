"""One trip's shakes."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from jostle.arguments.public import public
from jostle.base.types import Floats
from jostle.plot.selecting import AnyResults, outline, spread_evenly, trip_table
from jostle.plot.style import COLOURS, GREY, legend, prepared

MOST_REGIONS = 100
MAP_COLUMNS = 160


@public
def shake_regions(
    results: AnyResults, ax: Axes | None = None, *, trip: int | str | None = None
) -> Axes:
    """The jerk, the events above the threshold, and the regions that hold them."""
    results, jerk, clock = trip_table(results, "shakes", "shakes_jerk", trip)
    events, regions = (
        trip_table(results, "shakes", f"shakes_{name}", trip)[1] for name in ("events", "regions")
    )
    ax = prepared(ax, clock.label, "Jerk (m/s³)")
    time, _, peaks = outline(jerk["time"], jerk["peak"], jerk["peak"])
    entries: list[tuple[Any, str]] = [
        (ax.plot(time / clock.seconds, peaks, color=COLOURS[0], linewidth=0.7)[0], "peak jerk"),
        (
            ax.axhline(results.chosen.threshold, color=GREY, linestyle="--", linewidth=1),
            "threshold",
        ),
    ]
    if count := len(events["time"]):
        time, _, peaks = outline(events["time"], events["jerk"], events["jerk"], 300)
        entries.append(
            (
                ax.plot(time / clock.seconds, peaks, ".", color=COLOURS[1], markersize=3.5)[0],
                f"events ({count:,})",
            )
        )
        shown = spread_evenly(np.arange(len(regions["start"])), MOST_REGIONS)
        for start, end in zip(regions["start"][shown], regions["end"][shown], strict=True):
            span = ax.axvspan(
                start / clock.seconds,
                end / clock.seconds,
                color=COLOURS[4],
                alpha=0.3,
                linewidth=1.5,
                zorder=0,
            )
        of = f"{len(shown)} of " if len(shown) < len(regions["start"]) else ""
        entries.append((span, f"regions ({of}{len(regions['start']):,})"))
    ax.set_ylim(bottom=0)
    legend(ax, entries)
    return ax


def _highest_shares(time: Floats, shares: Floats, edges: Floats) -> Floats:
    """In each column, so that a shake of a few samples still shows."""
    columns: Floats = shares[np.maximum(np.searchsorted(time, edges[:-1], "right") - 1, 0)]
    np.maximum.at(
        columns, np.clip(np.searchsorted(edges, time, "right") - 1, 0, len(columns) - 1), shares
    )
    return columns


@public
def shake_stability(
    results: AnyResults, ax: Axes | None = None, *, trip: int | str | None = None
) -> Axes:
    """For each threshold and moment, the share of random k-means runs that put it in a region."""
    results, changes, clock = trip_table(results, "shakes", "shakes_stability", trip)
    time = trip_table(results, "shakes", "shakes_jerk", trip)[1]["time"]
    edges = np.linspace(time[0], max(time[-1], changes["time"].max()), MAP_COLUMNS + 1)
    thresholds = np.unique(changes["threshold"])
    shares = [
        _highest_shares(changes["time"][rows], changes["share"][rows], edges)
        for rows in changes["threshold"] == thresholds[:, None]
    ]
    ax = prepared(ax, clock.label, "Threshold (m/s³)")
    extent = (edges[0] / clock.seconds, edges[-1] / clock.seconds, -0.5, len(thresholds) - 0.5)
    image = ax.imshow(
        shares,
        "viridis",
        aspect="auto",
        interpolation="nearest",
        vmin=0,
        vmax=1,
        origin="lower",
        extent=extent,
    )
    ticks = spread_evenly(np.arange(len(thresholds)), 10)
    ax.set_yticks(ticks, [f"{threshold:g}" for threshold in thresholds[ticks]])
    ax.grid(False)
    ax.figure.colorbar(image, ax=ax, label="Share of runs in a region")
    return ax

"""Figures of one trip's shakes, and of how stable their regions are."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from jostle.arguments.public import public
from jostle.base.types import Floats
from jostle.plot.selecting import AnyResults, outline, spread_evenly, trip_table
from jostle.plot.style import COLOURS, GREY, legend, prepare_axes

MOST_REGIONS = 100
MAP_COLUMNS = 160


@public
def shake_regions(
    results: AnyResults, ax: Axes | None = None, *, trip: int | str | None = None
) -> Axes:
    """Draw one trip's jerk, the events above the threshold, and the regions that hold them.

    The jerk is in m/s³. At most 100 regions are shaded.

    Parameters
    ----------
    results : Results or path-like
        Results that hold the method ``shakes``, or the path of their file.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    trip : int or str, optional
        The trip, as its label MODE/TRIP or its row in the table of trips. By default it is the
        first trip that has this result.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the figure.

    Raises
    ------
    InputError
        If the results lack the method, or the trip has no result of it.

    References
    ----------
    .. [1] docs/methods.md, "Shakes".

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trip = synthetic_trip("Bus", seconds=60, seed=0)
    >>> results = jostle.analyze(trip, methods="shakes", threshold=200)
    >>> ax = jostle.plot.shake_regions(results)
    >>> ax.get_legend().get_texts()[-1].get_text()
    'regions (5)'
    """
    results, jerk, clock = trip_table(results, "shakes", "shakes_jerk", trip)
    _, events, _ = trip_table(results, "shakes", "shakes_events", trip)
    _, regions, _ = trip_table(results, "shakes", "shakes_regions", trip)
    ax = prepare_axes(ax, clock.label, "Jerk (m/s³)")
    time, _, peaks = outline(jerk["time"], jerk["peak"], jerk["peak"])
    (line,) = ax.plot(time / clock.seconds, peaks, color=COLOURS[0], linewidth=0.7)
    threshold = ax.axhline(results.chosen.threshold, color=GREY, linestyle="--", linewidth=1)
    entries: list[tuple[Any, str]] = [(line, "peak jerk"), (threshold, "threshold")]
    if len(events["time"]):
        time, _, peaks = outline(events["time"], events["jerk"], events["jerk"], 300)
        (dots,) = ax.plot(time / clock.seconds, peaks, ".", color=COLOURS[1], markersize=3.5)
        entries.append((dots, f"events ({len(events['time']):,})"))
        periods = np.column_stack([regions["start"], regions["end"]]) / clock.seconds
        shown = spread_evenly(periods, MOST_REGIONS)
        for start, end in shown:
            shade = ax.axvspan(start, end, color=COLOURS[4], alpha=0.3, linewidth=1.5, zorder=0)
        part = f"{len(shown)} of " if len(shown) < len(periods) else ""
        entries.append((shade, f"regions ({part}{len(periods):,})"))
    ax.set_ylim(bottom=0)
    legend(ax, entries)
    return ax


def _highest_shares(time: Floats, shares: Floats, edges: Floats) -> Floats:
    """Return the highest share between each two edges, so that a very short shake still shows.

    Each of the `shares` holds from its `time` until the next.
    """
    highest: Floats = shares[np.maximum(np.searchsorted(time, edges[:-1], "right") - 1, 0)]
    columns = np.clip(np.searchsorted(edges, time, "right") - 1, 0, len(highest) - 1)
    np.maximum.at(highest, columns, shares)
    return highest


@public
def shake_stability(
    results: AnyResults, ax: Axes | None = None, *, trip: int | str | None = None
) -> Axes:
    """Draw one trip's stability map, which shows how far its shake regions can be trusted.

    For each threshold and moment, the colour gives the share of the k-means runs from random starts
    that put the moment in a region.

    Parameters
    ----------
    results : Results or path-like
        Results that hold the method ``shakes``, or the path of their file.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    trip : int or str, optional
        The trip, as its label MODE/TRIP or its row in the table of trips. By default it is the
        first trip that has this result.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that hold the figure.

    Raises
    ------
    InputError
        If the results lack the method, or the trip has no result of it.

    References
    ----------
    .. [1] docs/methods.md, "Shakes".

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trip = synthetic_trip("Bus", seconds=60, seed=0)
    >>> results = jostle.analyze(trip, methods="shakes", stability_thresholds=[100, 200, 400])
    >>> ax = jostle.plot.shake_stability(results)
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['100', '200', '400']
    """
    results, changes, clock = trip_table(results, "shakes", "shakes_stability", trip)
    time = trip_table(results, "shakes", "shakes_jerk", trip)[1]["time"]
    edges = np.linspace(time[0], max(time[-1], changes["time"].max()), MAP_COLUMNS + 1)
    thresholds = np.unique(changes["threshold"])
    shares = [
        _highest_shares(changes["time"][rows], changes["share"][rows], edges)
        for rows in changes["threshold"] == thresholds[:, None]
    ]
    ax = prepare_axes(ax, clock.label, "Threshold (m/s³)")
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

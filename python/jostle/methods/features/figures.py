"""The figure of an hourly feature against the hour of the day."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from jostle.arguments.public import public
from jostle.base.rules import checked, one_of
from jostle.methods.features.functions import FEATURES
from jostle.plot.selecting import AnyResults, mode_styles, open_with_method, spread_evenly, trip_row
from jostle.plot.style import (
    COLOURS,
    MARKERS,
    legend,
    nothing_to_show,
    prepare_axes,
    pretty_units,
    short,
)

MOST_HOURS = 150  # The figure shows at most so many hours of each mode.


@public
def hourly_features(
    results: AnyResults,
    ax: Axes | None = None,
    *,
    feature: str = "f29",
    trip: int | str | None = None,
) -> Axes:
    """Draw one hourly feature against the local hour of the day.

    Each hour is a mark in the style of its mode. A mode shows at most 150 hours, and a trip without
    a date shows none.

    Parameters
    ----------
    results : Results or path-like
        Results that hold the method ``features``, or the path of their file.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    feature : str, default "f29"
        The feature, from "f1" to "f35". The default is the share of the time spent moving.
    trip : int or str, optional
        One trip, as its label MODE/TRIP or its row in the table of trips. By default the figure
        shows the hours of all trips.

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
    .. [1] docs/methods.md, "Hourly features", lists the features.

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trip = synthetic_trip("Walk", seconds=60, seed=0)
    >>> results = jostle.analyze(trip, methods="features")
    >>> ax = jostle.plot.hourly_features(results, feature="f2")
    >>> ax.get_ylabel()
    'f2: mean of |A| (m/s²)'
    """
    results = open_with_method(results, "features")
    meaning, units = FEATURES[checked("feature", one_of(*FEATURES), feature)]
    is_share = feature == "f29"
    units = "0 to 1" if is_share else pretty_units(units)
    ax = prepare_axes(ax, "Local hour of the day (h)", f"{feature}: {meaning} ({units})")
    rows = results.rows("features", None if trip is None else trip_row(results, "features", trip))
    trips, hours, values = (
        results.array(f"features/{name}", slice(rows.start, rows.stop))
        for name in ("trip", "f1", feature)
    )
    modes = results.array("trips/mode")[trips]
    names = results.array("modes/name")
    styles = mode_styles(results)
    known = ~np.isnan(hours + values)
    entries = []
    drawn = 0
    for row, style in styles.items():
        shown = spread_evenly(np.flatnonzero(known & (modes == names[row])), MOST_HOURS)
        if not len(shown):
            continue
        # The modes stand side by side within each hour.
        places = 24 * hours[shown] + (style + 1) / (len(styles) + 1)
        marker, colour = MARKERS[style % len(MARKERS)], COLOURS[style % len(COLOURS)]
        (marks,) = ax.plot(places, values[shown], marker, color=colour, markersize=4.5, alpha=0.85)
        entries.append((marks, short(names[row])))
        drawn += len(shown)
    ax.set(xlim=(0, 24), xticks=range(0, 25, 3))
    if not entries:
        return nothing_to_show(ax, "No dated hour has this feature")
    if values[known].min() >= 0:
        top = 1 if is_share else (values[known].max() or 1)
        ax.set_ylim(-0.03 * top, 1.05 * top)
    legend(ax, entries, f"{drawn:,} of {known.sum():,} hours" if drawn < known.sum() else "")
    return ax

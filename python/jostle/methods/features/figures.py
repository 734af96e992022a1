"""Hourly features by the hour of the day."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from jostle.arguments.public import public
from jostle.base.rules import checked, one_of
from jostle.methods.features.functions import FEATURES
from jostle.plot.selecting import AnyResults, mode_styles, requiring, spread_evenly, trip_row
from jostle.plot.style import (
    MARKERS,
    legend,
    line_style,
    nothing_to_show,
    prepared,
    pretty_units,
    short,
)

MOST_HOURS = 150  # of a mode


@public
def hourly_features(
    results: AnyResults,
    ax: Axes | None = None,
    *,
    feature: str = "f29",
    trip: int | str | None = None,
) -> Axes:
    """One feature against the local hour: a mark for each hour of one trip, or of every trip."""
    results = requiring(results, "features")
    (meaning, units) = FEATURES[checked("feature", one_of(*FEATURES), feature)]
    ax = prepared(
        ax,
        "Local hour of the day (h)",
        f"{feature}: {meaning} ({'0 to 1' if feature == 'f29' else pretty_units(units)})",
    )
    rows = results.rows("features", None if trip is None else trip_row(results, "features", trip))
    owners, hours, values = (
        results.array(f"features/{name}", slice(rows.start, rows.stop))
        for name in ("trip", "f1", feature)
    )
    modes = results.array("trips/mode")[owners]
    names = results.array("modes/name")
    styles = mode_styles(results)
    known, entries, drawn = ~np.isnan(hours + values), [], 0
    for row, style in styles.items():
        if len(shown := spread_evenly(np.flatnonzero(known & (modes == names[row])), MOST_HOURS)):
            places = 24 * hours[shown] + (style + 1) / (
                len(styles) + 1
            )  # side by side within the hour
            marks = ax.plot(
                places,
                values[shown],
                MARKERS[style % len(MARKERS)],
                color=line_style(style)["color"],
                markersize=4.5,
                alpha=0.85,
            )
            entries.append((marks[0], short(names[row])))
            drawn += len(shown)
    ax.set(xlim=(0, 24), xticks=range(0, 25, 3))
    if not entries:
        return nothing_to_show(ax, "No dated hour has this feature")
    if values[known].min() >= 0:
        top = 1 if feature == "f29" else values[known].max() or 1
        ax.set_ylim(-0.03 * top, 1.05 * top)
    legend(ax, entries, f"{drawn:,} of {known.sum():,} hours" if drawn < known.sum() else "")
    return ax

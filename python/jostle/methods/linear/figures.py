"""One trip's linear acceleration over time."""

from __future__ import annotations

from matplotlib.axes import Axes

from jostle.arguments.public import public
from jostle.plot.selecting import (
    AnyResults,
    thinned,
    trip_table,
)
from jostle.plot.style import COLOURS, legend, prepared


@public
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

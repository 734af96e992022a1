"""Draws an amount for each epoch of one trip."""

import numpy as np
from matplotlib.axes import Axes

from jostle.plot.selecting import MOST_POINTS, AnyResults, trip_table
from jostle.plot.style import COLOURS, prepare_axes


def by_epoch(
    results: AnyResults,
    ax: Axes | None,
    trip: int | str | None,
    method: str,
    column: str,
    name: str,
) -> Axes:
    """Draw a `column` of a method's table as bars that touch, and label the axis with `name`.

    A missing epoch leaves a hole. In a long trip, a bar shows the highest of several epochs.
    """
    results, table, clock = trip_table(results, method, method, trip)
    epoch, starts = results.chosen.epoch, table["start"]
    ax = prepare_axes(ax, clock.label, f"{name} (per {epoch:g} s)")
    numbers = np.rint((starts - starts[0]) / epoch).astype(np.int64)
    per_bar = numbers[-1] // MOST_POINTS + 1
    heights = np.full(numbers[-1] // per_bar + 1, np.nan)
    np.fmax.at(heights, numbers // per_bar, table[column])
    edges = (starts[0] + per_bar * epoch * np.arange(len(heights) + 1)) / clock.seconds
    ax.stairs(heights, edges, fill=True, color=COLOURS[0])
    ax.set(xlim=edges[[0, -1]], ylim=(0, 1.05 * max(np.nanmax(heights), 1)))
    return ax

"""Draws bars that compare modes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from jostle.base.types import Floats
from jostle.plot.selecting import largest_groups, largest_note
from jostle.plot.style import COLOURS, HATCHES, legend, nothing_to_show, short
from jostle.signal.confidence import enough_for_interval
from jostle.storage.results.reader import Results

ROOM = 1.6  # The axis is at most this many times as long as the longest bar.


def bars(ax: Axes, results: Results, counted_by: str, series: dict[str, str]) -> Axes:
    """Draw a bar with its confidence interval for each mode and each of `series`.

    `series` maps a name in the legend to a column of the table of modes, with `{}` where the
    columns of the interval have `_low` and `_high`. The column `counted_by` holds each mode's
    number of trips.
    """
    modes = results["modes"]
    rows = largest_groups(modes[counted_by])
    intervals = [
        [modes[column.format(part)][rows] for part in ("", "_low", "_high")]
        for column in series.values()
    ]
    if not rows or np.isnan([values for values, _, _ in intervals]).all():
        return nothing_to_show(ax, "No trip has this result")
    for _, low, high in intervals:
        few = ~enough_for_interval(modes[counted_by][rows])
        low[few] = high[few] = np.nan
    longest_bar = float(np.nanmax([values for values, _, _ in intervals]))
    highest_end = float(np.nanmax([[values, high] for values, _, high in intervals]))
    limit = min(ROOM * longest_bar, 1.04 * highest_end)
    height = 0.8 / len(series)
    entries: list[tuple[Any, str]] = []
    for index, (name, (values, low, high)) in enumerate(zip(series, intervals, strict=True)):
        places = np.arange(len(rows)) + height * (index + 0.5) - 0.4
        colour, hatch = COLOURS[index % len(COLOURS)], HATCHES[index % len(HATCHES)]
        bar = ax.barh(
            places, values, height, color=colour, hatch=hatch, edgecolor="white", linewidth=0
        )
        entries.append((bar, name))
        _whiskers(ax, places, low, high, limit)
    labels = [f"{short(modes['name'][row])} ({modes[counted_by][row]:,})" for row in rows]
    ax.set_yticks(range(len(rows)), labels, parse_math=False)
    group = short(results.grouped_by)
    ax.set(xlim=(0, limit), ylim=(len(rows) - 0.5, -0.5))
    ax.set_ylabel(f"{group[0].upper()}{group[1:]} (trips)", parse_math=False)
    ax.grid(False, axis="y")
    legend(ax, entries, largest_note(len(rows), (modes[counted_by] > 0).sum(), "modes"))
    return ax


def _whiskers(ax: Axes, places: Floats, low: Floats, high: Floats, limit: float) -> None:
    """Draw the confidence intervals. An arrowhead marks one that runs off the axis."""
    beyond = high > limit
    ax.hlines(places, low, np.minimum(high, limit), color="black", linewidth=0.8)
    x, y = [*low, *high[~beyond]], [*places, *places[~beyond]]
    ax.plot(x, y, "|", color="black", markersize=4, markeredgewidth=0.8)
    edge = np.full(beyond.sum(), limit)
    ax.plot(edge, places[beyond], ">", color="black", markersize=3, clip_on=False, in_layout=False)

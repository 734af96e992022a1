"""Bars that compare modes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from jostle.base.types import Floats
from jostle.plot.selecting import largest_groups, left_out
from jostle.plot.style import COLOURS, legend, nothing_to_show, short
from jostle.signal.confidence import is_telling
from jostle.storage.results.reader import Results

HATCHES = ("", "////", "....", "xxxx")
ROOM = 1.6  # the axis reaches at most this far beyond the longest bar


def bars(ax: Axes, results: Results, counted_by: str, series: dict[str, str]) -> Axes:
    """A bar with its confidence interval for each of `series`, which maps labels to columns."""
    modes = results["modes"]
    rows = largest_groups(modes[counted_by])
    triples = [
        [modes[column.format(part)][rows] for part in ("", "_low", "_high")]
        for column in series.values()
    ]
    if not rows or np.isnan([values for values, _, _ in triples]).all():
        return nothing_to_show(ax, "No trip has this result")
    for _, low, high in triples:
        few = ~is_telling(modes[counted_by][rows])
        low[few] = high[few] = np.nan
    longest, widest = (
        float(np.nanmax([[each[0], each[part]] for each in triples])) for part in (0, 2)
    )
    limit, height = min(ROOM * longest, 1.04 * widest), 0.8 / len(series)
    entries: list[tuple[Any, str]] = []
    for index, (name, (values, low, high)) in enumerate(zip(series, triples, strict=True)):
        places = np.arange(len(rows)) + height * (index + 0.5) - 0.4
        colour, hatch = COLOURS[index % len(COLOURS)], HATCHES[index % len(HATCHES)]
        entries.append(
            (
                ax.barh(
                    places,
                    values,
                    height,
                    color=colour,
                    hatch=hatch,
                    edgecolor="white",
                    linewidth=0,
                ),
                name,
            )
        )
        _whiskers(ax, places, low, high, limit)
    labels = [f"{short(modes['name'][row])} ({modes[counted_by][row]:,})" for row in rows]
    ax.set_yticks(range(len(rows)), labels, parse_math=False)
    by = short(results.grouped_by)
    ax.set(xlim=(0, limit), ylim=(len(rows) - 0.5, -0.5), ylabel=f"{by[0].upper()}{by[1:]} (trips)")
    ax.yaxis.label.set_parse_math(False)
    ax.grid(False, axis="y")
    legend(ax, entries, left_out(len(rows), (modes[counted_by] > 0).sum(), "modes"))
    return ax


def _whiskers(ax: Axes, places: Floats, low: Floats, high: Floats, limit: float) -> None:
    """An arrowhead marks one that runs off the axis."""
    beyond = high > limit
    ax.hlines(places, low, np.minimum(high, limit), color="black", linewidth=0.8)
    ax.plot(
        [*low, *high[~beyond]],
        [*places, *places[~beyond]],
        "|",
        color="black",
        markersize=4,
        markeredgewidth=0.8,
    )
    ax.plot(
        np.full(beyond.sum(), limit),
        places[beyond],
        ">",
        color="black",
        markersize=3,
        clip_on=False,
        in_layout=False,
    )

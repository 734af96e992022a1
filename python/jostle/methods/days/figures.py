"""The actogram."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from jostle.arguments.public import public
from jostle.base.types import Floats
from jostle.base.zones import zone
from jostle.methods.days.daily_sums import LEVELS
from jostle.methods.days.local_days import Calendar
from jostle.plot.selecting import AnyResults, requiring, trip_row
from jostle.plot.style import COLOURS, GREY, legend, prepared

MOST_DAYS = 31
DAY, BAR = 86400, 300  # s
HEIGHT = 0.85  # of a day's line
LEVEL_COLOURS = (GREY, COLOURS[2], COLOURS[4], COLOURS[1])
SLEEP: dict[str, Any] = {"facecolor": COLOURS[5], "alpha": 0.35, "linewidth": 0}
UNWORN: dict[str, Any] = {"facecolor": "none", "edgecolor": GREY, "hatch": "////", "linewidth": 0}
_WEEKDAYS = ("Thu", "Fri", "Sat", "Sun", "Mon", "Tue", "Wed")  # from 1 January 1970


def _mark(ax: Axes, spans: Floats, row: int, style: dict[str, Any]) -> None:
    """`spans` are seconds from the day's midnight."""
    hours = np.clip(spans, 0, DAY) / 3600
    if bars := [(first, last - first) for first, last in hours.tolist() if last > first]:
        ax.broken_barh(bars, (-row, HEIGHT), **style)


def _draw_day(
    ax: Axes, row: int, clock: Floats, worn: Floats, enmo: Floats, limits: tuple[float, ...]
) -> None:
    """Of the day's minutes. An hour that the clocks repeat is averaged."""
    bars, edges = (clock // BAR).astype(np.intp), np.arange(0, DAY + 1, BAR) / 3600
    minutes, weights, sums = (
        np.bincount(bars, each, DAY // BAR) for each in (None, worn, worn * np.nan_to_num(enmo))
    )
    mean = sums / np.where(weights > 0, weights, np.nan)
    heights = HEIGHT * np.sqrt(np.minimum(mean / (1.5 * limits[-1]), 1))
    for level, colour in enumerate(LEVEL_COLOURS):
        if (shown := (np.searchsorted(limits, mean, "right") == level) & (weights > 0)).any():
            tops = np.where(shown, heights - row, np.nan)
            ax.stairs(tops, edges, baseline=-row, fill=True, color=colour, linewidth=0)
    ends = np.flatnonzero(np.diff(minutes > 0, prepend=False, append=False)).reshape(-1, 2)
    ax.hlines(np.full(len(ends), -row), *edges[ends].T, color=GREY, linewidth=0.7)


@public
def actogram(results: AnyResults, ax: Axes | None = None, *, trip: int | str | None = None) -> Axes:
    """A line for each of the first 31 days, with intensity, non-wear and the sleep period.

    A bar is five minutes, as high as the root of their ENMO. * marks a day that is not valid.
    """
    results = requiring(results, "days")
    row = trip_row(results, "days", trip)
    days, minutes, unworn, sleep = (
        results.table(name, row, named=False)
        for name in ("days", "days_minutes", "non_wear", "sleep")
    )
    start, timezone = (results.array(f"trips/{name}", row).item() for name in ("start", "timezone"))
    calendar = Calendar(start, zone(timezone or "UTC"))
    clock = np.rint(calendar.on_the_clock(minutes["start"] + 30))
    marks = [
        (calendar.on_the_clock(np.column_stack(ends).ravel()).reshape(-1, 2), style)
        for ends, style in (
            ((sleep["onset"], sleep["wake"]), SLEEP),
            ((unworn["start"], unworn["end"]), UNWORN),
        )
    ]

    ax, labels = prepared(ax, f"Hour on the clock ({timezone or 'UTC'})", "Day (month-day)"), []
    for line, date in enumerate(days["date"][:MOST_DAYS]):
        number = int(np.datetime64(date, "D").astype(np.int64))
        for spans, style in marks:
            _mark(ax, spans - number * DAY, line, style)
        own = clock // DAY == number
        values = minutes["worn"][own], minutes["enmo"][own]
        _draw_day(ax, line, clock[own] % DAY, *values, results.chosen.intensity_limits)
        labels.append(f"{'' if days['valid'][line] else '* '}{_WEEKDAYS[number % 7]} {date[5:]}")
    ax.set(xlim=(0, 24), xticks=range(0, 25, 3), ylim=(0.9 - len(labels), 1))
    ax.set_yticks(HEIGHT / 2 - np.arange(len(labels)), labels)
    ax.tick_params(axis="y", length=0)
    ax.grid(False, axis="y")
    ax.spines["left"].set_visible(False)
    entries = [
        (Patch(color=colour), name) for colour, name in zip(LEVEL_COLOURS, LEVELS, strict=True)
    ]
    legend(ax, [*entries, (Patch(**SLEEP), "sleep period"), (Patch(**UNWORN), "not worn")])
    return ax

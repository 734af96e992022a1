"""The actogram, which shows each of a wearer's days on a line of its own."""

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
from jostle.plot.selecting import AnyResults, open_with_method, trip_row
from jostle.plot.style import COLOURS, GREY, legend, prepare_axes
from jostle.signal.spans import spans_where

MOST_DAYS = 31
DAY, BAR = 86400, 300  # s
HEIGHT = 0.85  # The highest bar takes this share of a day's line.
LEVEL_COLOURS = (GREY, COLOURS[2], COLOURS[4], COLOURS[1])
SLEEP: dict[str, Any] = {"facecolor": COLOURS[5], "alpha": 0.35, "linewidth": 0}
UNWORN: dict[str, Any] = {"facecolor": "none", "edgecolor": GREY, "hatch": "////", "linewidth": 0}
_WEEKDAYS = ("Thu", "Fri", "Sat", "Sun", "Mon", "Tue", "Wed")  # 1 January 1970 was a Thursday.


def _shade(ax: Axes, periods: Floats, line: int, style: dict[str, Any]) -> None:
    """Shade periods on a day's line. Their starts and ends are in seconds from its midnight."""
    hours = np.clip(periods, 0, DAY) / 3600
    bars = [(start, end - start) for start, end in hours.tolist() if end > start]
    if bars:
        ax.broken_barh(bars, (-line, HEIGHT), **style)


def _draw_day(
    ax: Axes, line: int, clock: Floats, worn: Floats, enmo: Floats, limits: tuple[float, ...]
) -> None:
    """Draw one day's minutes as bars. An hour that the clocks repeat is averaged.

    For each minute, `clock` is its time of day and `worn` its worn time, both in seconds.
    """
    bars = (clock // BAR).astype(np.intp)
    edges = np.arange(0, DAY + 1, BAR) / 3600
    weights = np.bincount(bars, worn, DAY // BAR)
    sums = np.bincount(bars, worn * np.nan_to_num(enmo), DAY // BAR)
    mean = sums / np.where(weights > 0, weights, np.nan)
    heights = HEIGHT * np.sqrt(np.minimum(mean / (1.5 * limits[-1]), 1))
    for level, colour in enumerate(LEVEL_COLOURS):
        at_level = (np.searchsorted(limits, mean, "right") == level) & (weights > 0)
        if at_level.any():
            tops = np.where(at_level, heights - line, np.nan)
            ax.stairs(tops, edges, baseline=-line, fill=True, color=colour, linewidth=0)
    recorded = spans_where(np.bincount(bars, minlength=DAY // BAR) > 0, edges)
    ax.hlines(np.full(len(recorded), -line), *recorded.T, color=GREY, linewidth=0.7)


def _on_the_clock(calendar: Calendar, starts: Floats, ends: Floats) -> Floats:
    """Return a row for each period, with its start and end on the local clock."""
    return calendar.on_the_clock(np.column_stack([starts, ends]).ravel()).reshape(-1, 2)


@public
def actogram(results: AnyResults, ax: Axes | None = None, *, trip: int | str | None = None) -> Axes:
    """Draw one wearer's days, with their intensity, non-wear and sleep periods.

    Each of the first 31 days has a line. A bar covers five minutes. Its height follows the square
    root of their ENMO, and its colour gives the intensity. An asterisk marks a day that is not
    valid.

    Parameters
    ----------
    results : Results or path-like
        Results that hold the method ``days``, or the path of their file.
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
    .. [1] docs/wearables.md, "Days".

    Examples
    --------
    In this synthetic recording of 30 hours, the second day is too short to be valid.

    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(30 * 3600)
    >>> total = np.random.default_rng(0).normal([0, 0, 9.8], 1, (len(time), 3))
    >>> trip = jostle.Trip.from_arrays(time, total=total, start="2024-06-03T00:00Z", timezone="UTC")
    >>> results = jostle.analyze(trip, methods="days")
    >>> ax = jostle.plot.actogram(results)
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['Mon 06-03', '* Tue 06-04']
    """
    results = open_with_method(results, "days")
    row = trip_row(results, "days", trip)
    tables = ("days", "days_minutes", "non_wear", "sleep")
    days, minutes, non_wear, sleep = (results.table(name, row, named=False) for name in tables)
    timezone = results.array("trips/timezone", row).item() or "UTC"
    calendar = Calendar(results.array("trips/start", row).item(), zone(timezone))
    clock = np.rint(calendar.on_the_clock(minutes["start"] + 30))  # the middle of each minute
    asleep = _on_the_clock(calendar, sleep["onset"], sleep["wake"])
    unworn = _on_the_clock(calendar, non_wear["start"], non_wear["end"])

    ax = prepare_axes(ax, f"Hour on the clock ({timezone})", "Day (month-day)")
    labels = []
    for line, date in enumerate(days["date"][:MOST_DAYS]):
        day = int(np.datetime64(date, "D").astype(np.int64))  # days since 1970
        _shade(ax, asleep - day * DAY, line, SLEEP)
        _shade(ax, unworn - day * DAY, line, UNWORN)
        today = clock // DAY == day
        worn, enmo = minutes["worn"][today], minutes["enmo"][today]
        _draw_day(ax, line, clock[today] % DAY, worn, enmo, results.chosen.intensity_limits)
        labels.append(f"{'' if days['valid'][line] else '* '}{_WEEKDAYS[day % 7]} {date[5:]}")
    ax.set(xlim=(0, 24), xticks=range(0, 25, 3), ylim=(0.9 - len(labels), 1))
    ax.set_yticks(HEIGHT / 2 - np.arange(len(labels)), labels)
    ax.tick_params(axis="y", length=0)
    ax.grid(False, axis="y")
    ax.spines["left"].set_visible(False)
    patches = [Patch(color=colour) for colour in LEVEL_COLOURS] + [Patch(**SLEEP), Patch(**UNWORN)]
    legend(ax, list(zip(patches, [*LEVELS, "sleep period", "not worn"], strict=True)))
    return ax

"""One trip's activity over time."""

from __future__ import annotations

from matplotlib.axes import Axes

from jostle.arguments.public import public
from jostle.plot.selecting import AnyResults, outline, thinned, trip_table
from jostle.plot.style import COLOURS, prepared

MOST_STEPS = 80


@public
def activity_envelope(
    results: AnyResults, ax: Axes | None = None, *, trip: int | str | None = None
) -> Axes:
    """The least and greatest modulus of the acceleration, gravity included."""
    _, envelope, clock = trip_table(results, "activity", "activity_envelope", trip)
    ax = prepared(ax, clock.label, "Modulus with gravity (g)")
    time, low, high = outline(envelope["time"], envelope["min"], envelope["max"])
    ax.fill_between(time / clock.seconds, low, high, color=COLOURS[0], linewidth=0.6)
    return ax


def _by_epoch(
    results: AnyResults, ax: Axes | None, trip: int | str | None, column: str, name: str
) -> Axes:
    results, epochs, clock = trip_table(results, "activity", "activity", trip)
    ax = prepared(ax, clock.label, f"{name} per {results.chosen.epoch:g} s (g)")
    starts, values = epochs["start"] / clock.seconds, epochs[column]
    if len(starts) > MOST_STEPS:
        ax.plot(*thinned(starts, values), color=COLOURS[0], linewidth=1)
    else:  # a line from epoch to epoch would suggest a trend within them
        shares = epochs["samples"] / epochs["samples"].max()
        ends = starts + shares * results.chosen.epoch / clock.seconds
        ax.hlines(values, starts, ends, color=COLOURS[0], linewidth=2.5, capstyle="round")
    ax.ticklabel_format(useOffset=False)
    return ax


@public
def activity_svm(
    results: AnyResults, ax: Axes | None = None, *, trip: int | str | None = None
) -> Axes:
    """The signal vector magnitude: the mean modulus of each epoch."""
    return _by_epoch(results, ax, trip, "mean", "Mean modulus")


@public
def activity_sd(
    results: AnyResults, ax: Axes | None = None, *, trip: int | str | None = None
) -> Axes:
    """The standard deviation of the modulus in each epoch."""
    ax = _by_epoch(results, ax, trip, "sd", "SD of modulus")
    ax.set_ylim(bottom=0)
    return ax

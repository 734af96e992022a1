"""Figures of one trip's activity over time."""

from __future__ import annotations

from matplotlib.axes import Axes

from jostle.arguments.public import public
from jostle.plot.selecting import AnyResults, outline, thin_line, trip_table
from jostle.plot.style import COLOURS, prepare_axes

MOST_DASHES = 80  # More epochs than this are drawn as one line.


@public
def activity_envelope(
    results: AnyResults, ax: Axes | None = None, *, trip: int | str | None = None
) -> Axes:
    """Draw the least and greatest modulus of one trip's acceleration over time.

    The modulus is in g, and includes gravity.

    Parameters
    ----------
    results : Results or path-like
        Results that hold the method ``activity``, or the path of their file.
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
    .. [1] docs/methods.md, "Activity".

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trip = synthetic_trip("Bus", seconds=60, seed=0)
    >>> results = jostle.analyze(trip, methods="activity")
    >>> ax = jostle.plot.activity_envelope(results)
    >>> ax.get_ylabel()
    'Modulus with gravity (g)'
    """
    _, envelope, clock = trip_table(results, "activity", "activity_envelope", trip)
    ax = prepare_axes(ax, clock.label, "Modulus with gravity (g)")
    time, low, high = outline(envelope["time"], envelope["min"], envelope["max"])
    ax.fill_between(time / clock.seconds, low, high, color=COLOURS[0], linewidth=0.6)
    return ax


def _draw_epochs(
    results: AnyResults, ax: Axes | None, trip: int | str | None, column: str, name: str
) -> Axes:
    """Draw one column of a trip's epochs, with `name` in the label of the y axis."""
    results, epochs, clock = trip_table(results, "activity", "activity", trip)
    ax = prepare_axes(ax, clock.label, f"{name} per {results.chosen.epoch:g} s (g)")
    starts, values = epochs["start"] / clock.seconds, epochs[column]
    if len(starts) > MOST_DASHES:
        ax.plot(*thin_line(starts, values), color=COLOURS[0], linewidth=1)
    else:  # A line from one epoch to the next would suggest a trend within them.
        shares = epochs["samples"] / epochs["samples"].max()
        ends = starts + shares * results.chosen.epoch / clock.seconds
        ax.hlines(values, starts, ends, color=COLOURS[0], linewidth=2.5, capstyle="round")
    ax.ticklabel_format(useOffset=False)
    return ax


@public
def activity_svm(
    results: AnyResults, ax: Axes | None = None, *, trip: int | str | None = None
) -> Axes:
    """Draw one trip's signal vector magnitude (SVM) over time.

    The SVM is the mean modulus of the acceleration in each epoch, in g.

    Parameters
    ----------
    results : Results or path-like
        Results that hold the method ``activity``, or the path of their file.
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
    .. [1] docs/methods.md, "Activity".

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trip = synthetic_trip("Bus", seconds=60, seed=0)
    >>> results = jostle.analyze(trip, methods="activity", epoch=10)
    >>> ax = jostle.plot.activity_svm(results)
    >>> ax.get_ylabel()
    'Mean modulus per 10 s (g)'
    """
    return _draw_epochs(results, ax, trip, "mean", "Mean modulus")


@public
def activity_sd(
    results: AnyResults, ax: Axes | None = None, *, trip: int | str | None = None
) -> Axes:
    """Draw the standard deviation of the modulus in each epoch of one trip, in g.

    Parameters
    ----------
    results : Results or path-like
        Results that hold the method ``activity``, or the path of their file.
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
    .. [1] docs/methods.md, "Activity".

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trip = synthetic_trip("Bus", seconds=60, seed=0)
    >>> results = jostle.analyze(trip, methods="activity", epoch=10)
    >>> ax = jostle.plot.activity_sd(results)
    >>> ax.get_ylabel()
    'SD of modulus per 10 s (g)'
    """
    ax = _draw_epochs(results, ax, trip, "sd", "SD of modulus")
    ax.set_ylim(bottom=0)
    return ax

"""The figure of one trip's linear acceleration over time."""

from __future__ import annotations

from matplotlib.axes import Axes

from jostle.arguments.public import public
from jostle.plot.selecting import AnyResults, thin_line, trip_table
from jostle.plot.style import COLOURS, legend, prepare_axes


@public
def linear_acceleration(
    results: AnyResults, ax: Axes | None = None, *, trip: int | str | None = None
) -> Axes:
    """Draw one trip's filtered acceleration along each axis, in m/s².

    The axis that varies most lies behind the others.

    Parameters
    ----------
    results : Results or path-like
        Results that hold the method ``linear``, or the path of their file.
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
    .. [1] docs/methods.md, "Linear acceleration".

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trip = synthetic_trip("Bus", seconds=60, seed=0)
    >>> results = jostle.analyze(trip, methods="linear", frame="world")
    >>> ax = jostle.plot.linear_acceleration(results)
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['world x', 'world y', 'world z']
    """
    results, series, clock = trip_table(results, "linear", "linear", trip)
    ax = prepare_axes(ax, clock.label, "Linear acceleration (m/s²)")
    back_to_front = sorted("xyz", key=lambda axis: -series[axis].std())
    entries = []
    for axis, colour in zip("xyz", COLOURS, strict=False):
        time, values = thin_line(series["time"], series[axis], 400)
        (line,) = ax.plot(time / clock.seconds, values, color=colour, linewidth=0.7, alpha=0.85)
        line.set_zorder(2 + back_to_front.index(axis) / 10)
        entries.append((line, f"{results.chosen.frame} {axis}"))
    legend(ax, entries)
    return ax

"""The figure of one trip's steps over time."""

from __future__ import annotations

from matplotlib.axes import Axes

from jostle.arguments.public import public
from jostle.plot.epochs import by_epoch
from jostle.plot.selecting import AnyResults


@public
def steps(results: AnyResults, ax: Axes | None = None, *, trip: int | str | None = None) -> Axes:
    """Draw the number of steps in each epoch of one trip.

    Parameters
    ----------
    results : Results or path-like
        Results that hold the method ``steps``, or the path of their file.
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
    .. [1] docs/wearables.md, "Steps".

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trip = synthetic_trip("Walk", seconds=60, seed=0)
    >>> results = jostle.analyze(trip, methods="steps", epoch=10)
    >>> ax = jostle.plot.steps(results)
    >>> ax.get_ylabel()
    'Steps (per 10 s)'
    """
    return by_epoch(results, ax, trip, "steps", "steps", "Steps")

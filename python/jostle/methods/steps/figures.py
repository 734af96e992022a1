"""One trip's steps over time."""

from __future__ import annotations

from matplotlib.axes import Axes

from jostle.arguments.public import public
from jostle.plot.epochs import by_epoch
from jostle.plot.selecting import AnyResults


@public
def steps(results: AnyResults, ax: Axes | None = None, *, trip: int | str | None = None) -> Axes:
    """The steps in each epoch."""
    return by_epoch(results, ax, trip, "steps", "steps", "Steps")

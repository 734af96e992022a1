"""One trip's counts over time."""

from __future__ import annotations

from matplotlib.axes import Axes

from jostle.arguments.public import public
from jostle.plot.epochs import by_epoch
from jostle.plot.selecting import AnyResults


@public
def counts(results: AnyResults, ax: Axes | None = None, *, trip: int | str | None = None) -> Axes:
    """The length of the three axes' counts in each epoch."""
    return by_epoch(results, ax, trip, "counts", "magnitude", "Counts")

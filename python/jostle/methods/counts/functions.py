"""ActiGraph's activity counts in each epoch, as a function on arrays."""

from __future__ import annotations

from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from jostle.arguments.public import public
from jostle.arguments.settings import chosen_settings, obeys
from jostle.arguments.streams import TimedValues, Times, checked_stream
from jostle.base.defaults import default
from jostle.base.flags.reasons import Reason
from jostle.base.showing import ShownTable
from jostle.batch.step import tables_of_arrays
from jostle.errors import MissingStreamError
from jostle.methods.counts.step import layouts
from jostle.settings import EVEN_STEPS, Settings
from jostle.signal.wrong_units import check_time, check_total
from jostle.trip import Trip


@overload
def activity_counts(time: TimedValues, *, epoch: float = ..., **settings: Any) -> ShownTable: ...
@overload
def activity_counts(
    time: Times, total: ArrayLike, *, epoch: float = ..., **settings: Any
) -> ShownTable: ...
@public
@obeys(EVEN_STEPS, "epoch")
def activity_counts(
    time: Times | TimedValues,
    total: ArrayLike | None = None,
    *,
    epoch: float = default(Settings.epoch),
    **settings: Any,
) -> ShownTable:
    """Compute ActiGraph's activity counts in each epoch.

    Epochs count from the first sample. An epoch that a gap or the end cuts short gets no row.

    Parameters
    ----------
    time : array_like, Stream or DataFrame
        The times of the samples in seconds, or as timedeltas or dates, at 20 Hz or more. A stream
        or a DataFrame gives `total` too.
    total : array_like, optional
        The acceleration with gravity in m/s², of shape (n, 3).
    epoch : float, default 60.0
        The length of an epoch in whole seconds.
    **settings
        Further settings, as keywords or as ``settings=Settings(...)``. For the time axis the
        function obeys ``gap``, ``gap_steps``, ``timestep``, ``rate_window`` and ``rate_tolerance``.
        `Settings` describes them all.

    Returns
    -------
    Table
        A row for each epoch. ``start`` is in seconds, ``x``, ``y`` and ``z`` are the counts of each
        axis, and ``magnitude`` is the vector magnitude of those three.

    Warns
    -----
    InputWarning
        If the samples had to be resampled. That happens unless they are evenly spaced at 30, 40 ...
        100 Hz, or at 32, 64, 128 or 256 Hz.

    References
    ----------
    .. [1] Neishabouri et al. 2022, doi:10.1038/s41598-022-16003-x.
    .. [2] docs/wearables.md, "Counts", says when they equal ActiGraph's own.

    Examples
    --------
    A synthetic sensor moves up and down once a second, for a minute.

    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(1800) / 30
    >>> total = np.outer(9.8 + 3 * np.sin(2 * np.pi * time), [0, 0, 1])
    >>> counts = jostle.activity_counts(time, total)
    >>> counts["x"], counts["z"].round(-2)
    (array([0]), array([6100]))
    """
    chosen = chosen_settings(activity_counts, epoch=epoch, **settings)
    stream = checked_stream(time, total, "total", least=2)
    check_total(stream.values, check_time(stream.time, slow=True))
    try:
        return ShownTable(tables_of_arrays("counts", {"total": stream}, Trip(), chosen)["counts"])
    except MissingStreamError as skip:
        if str(skip) != Reason.NO_WHOLE_EPOCH.words(epoch=chosen.epoch):
            raise
    return ShownTable(layouts(chosen)[0].unpacked(np.empty(0)))

"""The steps in each epoch, as a function on arrays."""

from __future__ import annotations

from typing import Any, overload

from numpy.typing import ArrayLike

from jostle.arguments.public import public
from jostle.arguments.settings import chosen_settings, obeys
from jostle.arguments.streams import TimedValues, Times, checked_stream
from jostle.base.defaults import default
from jostle.base.showing import ShownTable
from jostle.batch.step import tables_of_arrays
from jostle.settings import EVEN_STEPS, Settings
from jostle.signal.wrong_units import check_time, check_total
from jostle.trip import Trip


@overload
def steps(time: TimedValues, *, epoch: float = ..., **settings: Any) -> ShownTable: ...
@overload
def steps(time: Times, total: ArrayLike, *, epoch: float = ..., **settings: Any) -> ShownTable: ...
@public
@obeys(EVEN_STEPS, "epoch step_span step_amplitude step_regularity step_bout step_pause")
def steps(
    time: Times | TimedValues,
    total: ArrayLike | None = None,
    *,
    epoch: float = default(Settings.epoch),
    **settings: Any,
) -> ShownTable:
    """Count the steps in each epoch, wherever the device is worn.

    Steps are found in bouts of walking or running, at 0.8 to 3.5 steps a second. Epochs count from
    the first sample, and an epoch without samples gets no row.

    Parameters
    ----------
    time : array_like, Stream or DataFrame
        The times of the samples in seconds, or as timedeltas or dates, at 10 Hz or more. A stream
        or a DataFrame gives `total` too.
    total : array_like, optional
        The acceleration with gravity in m/s², of shape (n, 3), or its modulus, of shape (n,).
    epoch : float, default 60.0
        The length of an epoch in whole seconds.
    **settings
        Further settings, as keywords or as ``settings=Settings(...)``. The function obeys
        ``step_span`` (0.1 g), ``step_amplitude`` (0.04 g), ``step_regularity`` (0.5),
        ``step_bout`` (6 s) and ``step_pause`` (5 s). For the time axis it obeys ``gap``,
        ``gap_steps``, ``timestep``, ``rate_window`` and ``rate_tolerance``. `Settings` describes
        them all.

    Returns
    -------
    Table
        A row for each epoch. ``start`` is in seconds, ``steps`` is the count, and ``walking`` is
        the time on foot in seconds.

    References
    ----------
    .. [1] docs/wearables.md, "Steps", gives the method and its measured error.

    Examples
    --------
    A minute of synthetic walking has 1.8 steps a second.

    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(3000) / 50
    >>> jostle.steps(time, 9.8 + 3 * np.sin(2 * np.pi * 1.8 * time))["steps"]
    array([108])
    """
    chosen = chosen_settings(steps, epoch=epoch, **settings)
    stream = checked_stream(time, total, "total", least=2, one_axis=True)
    check_total(stream.values, check_time(stream.time, slow=True))
    return ShownTable(tables_of_arrays("steps", {"total": stream}, Trip(), chosen)["steps"])

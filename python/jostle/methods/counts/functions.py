"""ActiGraph's activity counts in each epoch, as a function on arrays."""

from __future__ import annotations

from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from jostle.arguments.public import public
from jostle.arguments.settings import chosen_settings, obeys
from jostle.arguments.streams import TimedValues, Times, times_and_values
from jostle.base.defaults import default
from jostle.base.flags.catalogue import Finding
from jostle.base.showing import ShownTable
from jostle.base.types import Floats, Table
from jostle.engine import kernels
from jostle.errors import warn
from jostle.settings import EVEN_STEPS, Settings
from jostle.signal.streams import Streams
from jostle.signal.total import even_total, sampling_of, streams_from_arrays, whole_epoch

RATES = (*range(30, 101, 10), 32, 64, 128, 256)  # Hz, at which ActiGraph's loggers record
LOWEST_RATE = 20  # Hz
MINUTE = 60.0  # s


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
    time, total = times_and_values(time, total, "total")
    streams = streams_from_arrays(time, total, chosen)
    table = ShownTable(counts_of(streams))
    for flag in streams.quality.flags:
        warn(flag)
    return table


def _count_epochs(streams: Streams, epoch: float) -> Floats:
    """Return a row for each epoch: its start, its recorded tenths of a second, and three counts."""
    sampling = streams.once(sampling_of)
    sampling.require_rate(LOWEST_RATE)
    total, steps = streams.total(), sampling.timing
    rate = min(RATES, key=lambda nominal: abs(nominal - 1 / steps.dt))
    if not kernels.keeps_rate(total.time, rate=rate, longest_step=steps.longest_step):
        total = streams.once(even_total)
        rate = 0  # This tells the kernel to resample to 30 Hz.
        streams.quality.add(Finding.COUNTS_RESAMPLED, stream="total", rate=1 / steps.dt)
    return kernels.activity_counts(
        *total, rate=rate, dt=steps.dt, longest_step=steps.longest_step, epoch=epoch
    )


def minutes_of(streams: Streams) -> Floats:
    """Return the counts of each minute, whole or not, in rows as `_count_epochs` gives them."""
    return _count_epochs(streams, MINUTE)


def counts_of(streams: Streams) -> Table:
    """Return the table of `activity_counts` for a trip's streams."""
    epoch = whole_epoch(streams.settings)
    rows = streams.once(minutes_of) if epoch == MINUTE else _count_epochs(streams, epoch)
    rows = rows[rows[:, 1] >= 10 * epoch]  # Only whole epochs get a row.
    return {
        "start": rows[:, 0].copy(),
        **dict(zip("xyz", rows[:, 2:].T.astype(np.int64, order="C"), strict=True)),
        "magnitude": np.linalg.norm(rows[:, 2:], axis=1),
    }

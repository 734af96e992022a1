"""The regions of strong jerk and their stability, as functions on arrays."""

from __future__ import annotations

from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from jostle.arguments.public import public
from jostle.arguments.settings import chosen_settings, obeys
from jostle.arguments.streams import TimedValues, Times, checked_stream
from jostle.base.defaults import default
from jostle.base.showing import ShownTable
from jostle.base.types import Floats
from jostle.engine import arrays, kernels
from jostle.errors import InputError
from jostle.methods.shakes.step import layouts
from jostle.settings import GAPS, Settings
from jostle.signal.timing import mean_timing
from jostle.signal.wrong_units import check_metric, check_time


@overload
def shake_regions(
    time: TimedValues, *, threshold: float = ..., regions: int | str = ..., **settings: Any
) -> ShownTable: ...
@overload
def shake_regions(
    time: Times,
    accel: ArrayLike,
    threshold: float = ...,
    *,
    regions: int | str = ...,
    **settings: Any,
) -> ShownTable: ...
@public
@obeys(GAPS, "threshold regions quiet")
def shake_regions(
    time: Times | TimedValues,
    accel: ArrayLike | None = None,
    threshold: float = default(Settings.threshold),
    *,
    regions: int | str = default(Settings.regions),
    **settings: Any,
) -> ShownTable:
    """Find the regions in time where the device was shaken.

    Each sample whose jerk exceeds the threshold is an event. Exact k-means splits the times of the
    events into clusters, and a region runs from a cluster's first event to its last.

    Parameters
    ----------
    time : array_like, Stream or DataFrame
        The times of the samples in seconds, or as timedeltas or dates. A stream or a DataFrame
        gives `accel` too.
    accel : array_like, optional
        The acceleration in m/s², with or without gravity, of shape (n, 3) or (n,).
    threshold : float, default 500.0
        The jerk above which a sample is an event, in m/s³.
    regions : int or str, default 5
        The number of regions. With "auto" each burst of events is a region.
    **settings
        Further settings, as keywords or as ``settings=Settings(...)``. The function obeys
        ``quiet``, the seconds without an event that end a burst. By default that is 0.5 s or 20
        median time steps, whichever is longer. For the time axis it obeys ``gap`` and
        ``gap_steps``. `Settings` describes them all.

    Returns
    -------
    Table
        A row for each region. ``start`` and ``end`` are in seconds, ``events`` is a count, and
        ``peak`` is the highest jerk in m/s³.

    Warns
    -----
    InputWarning
        If `accel` seems to be in g, and the threshold is the default.

    References
    ----------
    .. [1] A. Y. Vasilyev, "Identification of regions of interest in accelerometer data", 2018.
    .. [2] docs/methods.md, "Shakes", gives the method.

    Examples
    --------
    A synthetic phone is shaken from 2 to 3 s, and from 7 to 8 s.

    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(1000) / 100
    >>> accel = np.zeros(1000)
    >>> accel[201:300:2] = accel[701:800:2] = 10
    >>> shakes = jostle.shake_regions(time, accel, regions="auto")
    >>> shakes["start"], shakes["end"]
    (array([2., 7.]), array([2.99, 7.99]))
    """
    chosen = chosen_settings(shake_regions, threshold=threshold, regions=regions, **settings)
    time, accel = checked_stream(time, accel, "accel", one_axis=True)
    dt = check_time(time, slow=True)
    # The default threshold is in m/s³, while one that the caller chose may be in any unit.
    if chosen.threshold == Settings.threshold:
        check_metric("accel", accel, dt)
    rows = kernels.shake_regions(time, accel, chosen, mean_timing(time, chosen).longest_step)
    return ShownTable(layouts(chosen)[0].unpacked(rows))


@overload
def shake_stability(
    time: TimedValues,
    *,
    thresholds: ArrayLike | None = ...,
    regions: int | str = ...,
    runs: int = ...,
    seed: int = ...,
    **settings: Any,
) -> Floats: ...
@overload
def shake_stability(
    time: Times,
    accel: ArrayLike,
    thresholds: ArrayLike | None = ...,
    *,
    regions: int | str = ...,
    runs: int = ...,
    seed: int = ...,
    **settings: Any,
) -> Floats: ...
@public
@obeys(GAPS, "stability_thresholds regions quiet runs seed")
def shake_stability(
    time: Times | TimedValues,
    accel: ArrayLike | None = None,
    thresholds: ArrayLike | None = None,
    *,
    regions: int | str = default(Settings.regions),
    runs: int = default(Settings.runs),
    seed: int = default(Settings.seed),
    **settings: Any,
) -> Floats:
    """Measure how far the shake regions depend on the threshold and on chance.

    For each threshold, ordinary k-means runs many times, each time from events drawn at random.

    Parameters
    ----------
    time : array_like, Stream or DataFrame
        The times of the samples in seconds, or as timedeltas or dates. A stream or a DataFrame
        gives `accel` too.
    accel : array_like, optional
        The acceleration in m/s², with or without gravity, of shape (n, 3) or (n,).
    thresholds : array_like, optional
        The thresholds of jerk in m/s³. Without them, the setting ``stability_thresholds`` must give
        them.
    regions : int or str, default 5
        The number of clusters. With "auto" there is one for each burst of events.
    runs : int, default 100
        The number of k-means runs for each threshold.
    seed : int, default 0
        The seed of the random starts.
    **settings
        Further settings, as keywords or as ``settings=Settings(...)``. The function obeys
        ``stability_thresholds`` and ``quiet``, the seconds without an event that end a burst. By
        default that is 0.5 s or 20 median time steps, whichever is longer. For the time axis it
        obeys ``gap`` and ``gap_steps``. `Settings` describes them all.

    Returns
    -------
    numpy.ndarray
        The share of the runs that put each sample in a region, from 0 to 1, of shape (thresholds,
        n).

    Raises
    ------
    InputError
        If there is no threshold, or one is negative.

    References
    ----------
    .. [1] A. Y. Vasilyev, "Identification of regions of interest in accelerometer data", 2018.
    .. [2] docs/methods.md, "Shakes", gives the method.

    Examples
    --------
    A synthetic phone is shaken from 2 to 3 s, and from 7 to 8 s.

    >>> import numpy as np
    >>> import jostle
    >>> time = np.arange(1000) / 100
    >>> accel = np.zeros(1000)
    >>> accel[201:300:2] = accel[701:800:2] = 10
    >>> shares = jostle.shake_stability(time, accel, [500, 2000], regions=2)
    >>> shares[:, 250]  # At 2.5 s the jerk is 1000 m/s³.
    array([1., 0.])
    """
    chosen = chosen_settings(shake_stability, regions=regions, runs=runs, seed=seed, **settings)
    time, accel = checked_stream(time, accel, "accel", one_axis=True)
    thresholds = chosen.stability_thresholds if thresholds is None else thresholds
    if thresholds is None:
        raise InputError("give thresholds, or the setting stability_thresholds")
    thresholds = arrays.series("thresholds", np.atleast_1d(thresholds))
    if not len(thresholds) or thresholds.min() < 0:
        raise InputError("thresholds must be one or more numbers of at least 0")
    check_time(time, slow=True)
    longest_step = mean_timing(time, chosen).longest_step
    _, changes, shares = kernels.shake_stability(time, accel, thresholds, chosen, longest_step).T
    samples = np.searchsorted(time, changes)
    # The rows of each threshold start with the first sample.
    places = samples + len(time) * (np.cumsum(samples == 0) - 1)
    lengths = np.diff(places, append=len(time) * len(thresholds))
    return np.asarray(shares.repeat(lengths).reshape(len(thresholds), -1))

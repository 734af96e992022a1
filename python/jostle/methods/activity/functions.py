"""Statistics of the acceleration's modulus in each epoch, as a function on arrays."""

from __future__ import annotations

from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from jostle.arguments.public import public
from jostle.arguments.settings import GivenSettings, chosen_settings, obeys
from jostle.arguments.streams import TimedValues, Times, times_and_values
from jostle.base.defaults import default
from jostle.base.showing import ShownTable
from jostle.base.types import Floats, Table
from jostle.engine import arrays, kernels
from jostle.errors import warn
from jostle.methods.activity.step import COLUMNS
from jostle.settings import CALIBRATION, Settings
from jostle.signal.calibration import calibration_of
from jostle.signal.wrong_units import check_time, check_total
from jostle.trip import Quality, Stream


def _calibrated(time: Floats, total: Floats, settings: Settings) -> Floats:
    """Return `total` after calibration. As in a batch, it is unchanged if it is never still."""
    quality = Quality()
    calibration = calibration_of(Stream(time, arrays.finite("total", total)), settings, quality)
    for flag in quality.flags:
        warn(flag)
    return calibration.apply(total) if calibration else total


@overload
def activity(
    time: TimedValues,
    *,
    epoch: float = ...,
    calibrate: bool | None = ...,
    still_window: float = ...,
    still_sd: float = ...,
    settings: GivenSettings = ...,
) -> ShownTable: ...
@overload
def activity(
    time: Times,
    total: ArrayLike,
    *,
    epoch: float = ...,
    calibrate: bool | None = ...,
    still_window: float = ...,
    still_sd: float = ...,
    settings: GivenSettings = ...,
) -> ShownTable: ...
@public
@obeys(CALIBRATION, "epoch")
def activity(
    time: Times | TimedValues,
    total: ArrayLike | None = None,
    *,
    epoch: float = default(Settings.epoch),
    calibrate: bool | None = None,
    still_window: float = default(Settings.still_window),
    still_sd: float = default(Settings.still_sd),
    settings: GivenSettings = None,
) -> ShownTable:
    """Compute statistics of the acceleration's modulus in each epoch.

    Epochs count from the first sample, and an epoch without samples gets no row.

    Parameters
    ----------
    time : array_like, Stream or DataFrame
        The times of the samples in seconds, or as timedeltas or dates. A stream or a DataFrame
        gives `total` too.
    total : array_like, optional
        The acceleration with gravity in m/s², of shape (n, 3), or its modulus, of shape (n,).
    epoch : float, default 60.0
        The length of an epoch in seconds.
    calibrate : bool, optional
        Whether to calibrate `total` first, as `jostle.calibrate` does. By default it is not
        calibrated, unless `settings` asks for it.
    still_window : float, default 10.0
        The length in seconds of the windows in which the calibration looks for stillness.
    still_sd : float, default 0.013
        A window is still if the standard deviation of every axis is below this, in g.
    settings : Settings or mapping, optional
        Settings that give the four values above, where they are not given as keywords.

    Returns
    -------
    Table
        A row for each epoch. ``start`` is in seconds, and ``samples`` is a count. The other columns
        describe the modulus in g (9.80665 m/s²): ``mean``, which is the signal vector magnitude,
        ``sd``, ``min``, ``max``, ``enmo``, which is the mean excess over 1 g, and ``mad``, which is
        the mean absolute deviation.

    Warns
    -----
    InputWarning
        If `total` seems to lack gravity or to be in another unit, or if it cannot be calibrated.

    References
    ----------
    .. [1] "Wearable physical activity", sisifospage.tech.
    .. [2] docs/methods.md, "Activity", gives the formulas.

    Examples
    --------
    A synthetic sensor reads 1 g for a minute, and then 1.5 g.

    >>> import numpy as np
    >>> import jostle
    >>> modulus = np.repeat([1.0, 1.5], 600) * 9.80665
    >>> jostle.activity(np.arange(1200) / 10, modulus)["enmo"].round(3)
    array([0. , 0.5])
    """
    keywords: dict[str, Any] = {"epoch": epoch, "still_window": still_window, "still_sd": still_sd}
    if calibrate is not None:
        keywords["calibrate"] = calibrate
    chosen = chosen_settings(activity, settings, **keywords)
    time, total = times_and_values(time, total, "total")
    time = arrays.increasing("time", time)
    total = arrays.shaped("total", arrays.along_z("total", total), 3, len(time))
    values = _calibrated(time, total, chosen) if chosen.calibrate else total
    epochs = kernels.activity(time, values, chosen.epoch)
    table: Table = dict(zip(COLUMNS, epochs.T.copy(), strict=True))
    # A bad sample shows in its epoch's maximum, so good input needs no pass of its own.
    if not kernels.peak(table["max"]) <= arrays.LARGEST:
        arrays.finite("total", total)
    check_total(total, check_time(time, slow=True))
    return ShownTable(table, samples=table["samples"].astype(np.int64))

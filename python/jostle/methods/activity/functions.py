"""Epochs of the modulus, on arrays."""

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
from jostle.settings import CALIBRATION, Settings
from jostle.signal.calibration import calibration_of
from jostle.signal.slips import check_time, check_total
from jostle.signal.streams import Streams
from jostle.trip import Quality, Stream

COLUMNS = ("start", "samples", "mean", "sd", "min", "max", "enmo", "mad")


def _calibrated(time: Floats, total: Floats, settings: Settings) -> Floats:
    """As in a batch, a sensor that is never still stays as it is."""
    streams = Streams({"total": Stream(time, arrays.finite("total", total))}, settings, Quality())
    calibration = calibration_of(streams)
    for flag in streams.quality.flags:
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
    """Statistics of the modulus of `total` (m/s²) in each epoch, in units of 9.80665 m/s².

    `total` may be the modulus itself.
    Epochs count from the first sample, and one without samples gets no row. `mean` is the SVM.
    With `calibrate=True`, `total` is first calibrated as by `calibrate`.

    >>> activity([0, 1, 200], [[0, 0, 9.80665]] * 3)["start"]
    array([  0., 180.])
    """
    own: dict[str, Any] = {"epoch": epoch, "still_window": still_window, "still_sd": still_sd}
    if calibrate is not None:
        own["calibrate"] = calibrate
    chosen = chosen_settings(activity, settings, **own)
    time, total = times_and_values(time, total, "total")
    time = arrays.increasing("time", time)
    total = arrays.shaped("total", arrays.along_z("total", total), 3, len(time))
    values = _calibrated(time, total, chosen) if chosen.calibrate else total
    epochs = kernels.activity(time, values, chosen.epoch)
    table: Table = dict(zip(COLUMNS, epochs.T.copy(), strict=True))
    if not kernels.peak(table["max"]) <= arrays.LARGEST:  # saves a pass over the samples
        arrays.finite("total", total)
    check_total(total, check_time(time, slow=True))
    return ShownTable(table, samples=table["samples"].astype(np.int64))

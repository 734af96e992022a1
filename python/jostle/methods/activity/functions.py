"""Epochs of the modulus, on arrays."""

import numpy as np
from numpy.typing import ArrayLike

from jostle.base.rules import checked, reads, rules_of
from jostle.base.types import Floats, Table
from jostle.engine import arrays, kernels
from jostle.settings import CALIBRATION, Settings
from jostle.signal.calibration import calibration_of
from jostle.signal.slips import check_time, check_total, warn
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


@reads(CALIBRATION, "epoch")
def activity(
    time: ArrayLike,
    total: ArrayLike,
    *,
    epoch: float = Settings.epoch,
    calibrate: bool = Settings.calibrate,
    still_window: float = Settings.still_window,
    still_sd: float = Settings.still_sd,
) -> Table:
    """Statistics of the modulus of `total` (m/s²) in each epoch, in units of 9.80665 m/s².

    `total` may be the modulus itself.
    Epochs count from the first sample, and one without samples gets no row. `mean` is the SVM.
    With `calibrate=True`, `total` is first calibrated as by `calibrate`.

    >>> activity([0, 1, 200], [[0, 0, 9.80665]] * 3)["start"]
    array([  0., 180.])
    """
    epoch = checked("epoch", rules_of(Settings)["epoch"], epoch)
    time = arrays.increasing("time", time)
    total = arrays.shaped("total", arrays.along_z("total", total), 3, len(time))
    values = total
    if checked("calibrate", rules_of(Settings)["calibrate"], calibrate):
        chosen = Settings.of(calibrate=True, still_window=still_window, still_sd=still_sd)
        values = _calibrated(time, total, chosen)
    epochs = kernels.activity(time, values, epoch)
    table: Table = dict(zip(COLUMNS, epochs.T.copy(), strict=True))
    if not kernels.peak(table["max"]) <= arrays.LARGEST:  # saves a pass over the samples
        arrays.finite("total", total)
    check_total(total, check_time(time, slow=True))
    return table | {"samples": table["samples"].astype(np.int64)}

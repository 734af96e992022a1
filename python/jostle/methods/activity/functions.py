"""Epochs of the modulus, on arrays."""

import numpy as np
from numpy.typing import ArrayLike

from jostle.base.rules import checked, rules_of
from jostle.base.types import Table
from jostle.engine import arrays, kernels
from jostle.settings import Settings
from jostle.signal.slips import check_time, check_total

COLUMNS = ("start", "samples", "mean", "sd", "min", "max", "enmo", "mad")


def activity(time: ArrayLike, total: ArrayLike, *, epoch: float = Settings.epoch) -> Table:
    """Statistics of the modulus of `total` (m/s²) in each epoch, in units of 9.80665 m/s².

    `total` may be the modulus itself.
    Epochs count from the first sample, and one without samples gets no row. `mean` is the SVM.

    >>> activity([0, 1, 200], [[0, 0, 9.80665]] * 3)["start"]
    array([  0., 180.])
    """
    epoch = checked("epoch", rules_of(Settings)["epoch"], epoch)
    time = arrays.increasing("time", time)
    total = arrays.shaped("total", arrays.along_z("total", total), 3, len(time))
    table: Table = dict(zip(COLUMNS, kernels.activity(time, total, epoch).T.copy(), strict=True))
    if not kernels.peak(table["max"]) <= arrays.LARGEST:  # saves a pass over the samples
        arrays.finite("total", total)
    check_total(total, check_time(time, slow=True))
    return table | {"samples": table["samples"].astype(np.int64)}

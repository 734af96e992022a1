"""The twin of the rolling median. See cpp/core/methods/days."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from jostle.base.types import Floats


def rolling_median(values: Floats, reach: int) -> Floats:
    """Return the median within `reach` positions of each value. NaN is ignored, and stays NaN."""
    known, medians = ~np.isnan(values), np.full(len(values), np.nan)
    if known.any():
        windows = sliding_window_view(np.pad(values, reach, constant_values=np.nan), 2 * reach + 1)
        medians[known] = np.nanmedian(windows[known], axis=1)
    return medians

"""The twins of the route kernels. See cpp/core/methods/route."""

import numpy as np

from jostle.base.types import Floats
from jostle.errors import InputError, MissingStreamError
from jostle.settings import EDGE_SLACK
from jostle.signal.plausibility import require_motion
from jostle.trip import Stream


def roughness_in(time: Floats, vertical: Floats, spans: Floats, longest_step: float) -> Floats:
    """Return the RMS and the peak about the mean in m/s², and the peak's time, of each span."""
    found = np.full((len(spans), 3), np.nan)
    for row, (first, last) in enumerate(np.searchsorted(time, spans - EDGE_SLACK)):
        steps = np.diff(time[first:last], prepend=spans[row, 0], append=spans[row, 1])
        if last - first >= 2 and steps.max() <= longest_step:
            deviations = np.abs(vertical[first:last] - vertical[first:last].mean())
            rms = np.sqrt(np.mean(deviations**2))
            found[row] = rms, deviations.max(), time[first + deviations.argmax()]
    return found


def vertical_motion(time: Floats, linear: Floats, up: Floats, derived: bool) -> Floats:
    """Return the part of `linear` along the unit vectors `up`, or skip an implausible `linear`."""
    try:
        require_motion(Stream(time, linear), derived)
    except InputError as error:
        raise MissingStreamError(str(error)) from None
    return np.asarray(np.einsum("ij,ij->i", linear, up))

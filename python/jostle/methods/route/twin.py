"""The twins of the route kernels. See cpp/core/methods/route."""

import numpy as np

from jostle.base.types import Floats
from jostle.settings import EDGE_SLACK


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


def vertical_part(vectors: Floats, up: Floats) -> Floats:
    """Return the component of each vector along its unit vector `up`."""
    return np.asarray(np.einsum("ij,ij->i", vectors, up))

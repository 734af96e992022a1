"""The vertical acceleration within stretches of time."""

import numpy as np

from jostle.base.types import Floats
from jostle.settings import EDGE_SLACK


def roughness_in(time: Floats, vertical: Floats, spans: Floats, longest_step: float) -> Floats:
    found = np.full((len(spans), 3), np.nan)
    for row, (first, last) in enumerate(np.searchsorted(time, spans - EDGE_SLACK)):
        steps = np.diff(time[first:last], prepend=spans[row, 0], append=spans[row, 1])
        if last - first >= 2 and steps.max() <= longest_step:
            sizes = np.abs(vertical[first:last] - vertical[first:last].mean())
            found[row] = np.sqrt(np.mean(sizes**2)), sizes.max(), time[first + sizes.argmax()]
    return found


def vertical_part(vectors: Floats, up: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->i", vectors, up))

"""One split journey, with as little of its samples as a figure needs."""

from typing import NamedTuple

import numpy as np

from jostle.base.types import Floats, Table
from jostle.engine import kernels
from jostle.journeys.labelling import legs_of
from jostle.journeys.model import ModeModel
from jostle.journeys.windows import linear_of, windows_of
from jostle.settings import Settings
from jostle.trip import Stream, Trip

CELLS, MOST_IN_A_CELL = 500, 400


class Journey(NamedTuple):
    legs: Table
    edges: Floats  # s, of equal cells
    g_force: Floats  # the mean in each cell; NaN in a gap
    rate: float  # Hz
    unlabelled: float  # s in scraps between long gaps
    stalled: float  # s at too low a rate


def _g_force(linear: Stream, edges: Floats, settings: Settings) -> Floats:
    step = len(linear.time) // (CELLS * MOST_IN_A_CELL) + 1
    sizes = kernels.lengths(np.ascontiguousarray(linear.values[::step]), 1 / settings.g)
    sums, counts = (np.histogram(linear.time[::step], edges, weights=w)[0] for w in (sizes, None))
    return np.asarray(sums / np.where(counts, counts, np.nan))


def journey_of(trip: Trip, model: ModeModel, settings: Settings) -> Journey:
    windows = windows_of(linear := linear_of(trip, settings), settings)
    legs, (first, last) = legs_of(windows, model, settings), windows.stretches.flat[[0, -1]]
    edges = np.linspace(first, last, min(CELLS, round(last - first)) + 1)
    unlabelled = np.diff(windows.stretches).sum() - np.sum(legs["to"] - legs["from"])
    g_force = _g_force(linear, edges, settings)
    return Journey(legs, edges, g_force, windows.rate, float(unlabelled), windows.stalled)

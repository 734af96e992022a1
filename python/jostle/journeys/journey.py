"""Splits one journey, and keeps only as much of its signal as a figure needs."""

from typing import NamedTuple

import numpy as np

from jostle.base.types import Floats, Table
from jostle.engine import kernels
from jostle.journeys.labelling import legs_of
from jostle.journeys.model import ModeModel
from jostle.journeys.windows import linear_of, windows_of
from jostle.settings import Settings
from jostle.signal.open_trip import OpenTrip
from jostle.trip import Stream

MOST_BINS = 500
MOST_SAMPLES = 400  # About this many samples are enough for the mean of a bin.


class Journey(NamedTuple):
    """The legs of one journey, and an outline of its g-force.

    `g_force` has the mean of each bin between the `edges`, or NaN in a gap. `unlabelled` is the
    time between long gaps that is too short for a leg. `stalled` is the time at too low a rate.
    """

    legs: Table
    edges: Floats  # s
    g_force: Floats  # g
    rate: float  # Hz
    unlabelled: float  # s
    stalled: float  # s


def _mean_g_force(linear: Stream, edges: Floats, settings: Settings) -> Floats:
    stride = len(linear.time) // (MOST_BINS * MOST_SAMPLES) + 1
    g_force = kernels.lengths(np.ascontiguousarray(linear.values[::stride]), 1 / settings.g)
    sums, _ = np.histogram(linear.time[::stride], edges, weights=g_force)
    counts, _ = np.histogram(linear.time[::stride], edges)
    return np.asarray(sums / np.where(counts, counts, np.nan))


def journey_of(opened: OpenTrip, model: ModeModel, settings: Settings) -> Journey:
    """Split a trip into legs."""
    linear = linear_of(opened, settings)
    windows = windows_of(linear, settings)
    legs = legs_of(windows, model, settings)
    first, last = windows.pieces[0, 0], windows.pieces[-1, 1]
    edges = np.linspace(first, last, min(MOST_BINS, round(last - first)) + 1)
    unlabelled = np.diff(windows.pieces).sum() - np.sum(legs["to"] - legs["from"])
    g_force = _mean_g_force(linear, edges, settings)
    return Journey(legs, edges, g_force, windows.rate, float(unlabelled), windows.stalled)

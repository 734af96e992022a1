"""Turns a model's probabilities for each window into legs."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from jostle.base.naming import fold_case
from jostle.base.types import Floats, Table
from jostle.engine import kernels
from jostle.journeys.model import ModeModel
from jostle.journeys.windows import HOP, Windows
from jostle.settings import Settings

FLOOR = 0.01  # This is added to each probability, so that a few windows cannot force a change.
MOST_WINDOWS = 150  # Further windows add nothing to a leg's confidence.
STILL = "still"
NOT_RIDES = (STILL, "walk", "run")


def _with_stops(probabilities: Floats, model: ModeModel, settings: Settings) -> Floats:
    """Let stillness count for every ride too, because vehicles stop.

    It counts so much less for a ride that a stop of `longest_stop` costs as much as two changes.
    """
    names = list(map(fold_case, model.modes))
    if STILL not in names or not settings.longest_stop:
        return probabilities
    rides = np.array([not name.startswith(NOT_RIDES) for name in names])
    share = np.exp(-2 * settings.change_cost * HOP / settings.longest_stop)
    stopped: Floats = np.outer(probabilities[:, names.index(STILL)], share * rides)
    return np.maximum(probabilities, stopped, out=stopped)


def _confidence(evidence: Floats, labels: NDArray[np.int64], firsts: NDArray[np.intp]) -> Floats:
    """Return the confidence of each leg, given its mode in `labels` and its first window.

    The windows of one leg share their errors, so their number counts by its fourth root only.
    """
    windows = np.diff(firsts, append=len(evidence))[:, None]
    means = np.add.reduceat(evidence, firsts) / windows
    odds = np.exp(means * np.minimum(windows, MOST_WINDOWS) ** 0.25 / 2)
    return np.asarray(odds[np.arange(len(labels)), labels] / odds.sum(axis=1))


def _legs(
    time: Floats, evidence: Floats, support: Floats, piece: Floats, settings: Settings
) -> Iterator[tuple[float, float, int, float]]:
    """Return the start, end, mode and confidence of each leg in one piece between long gaps.

    `evidence` is the log-probability of each mode in each window. `support` is the same, but with
    stops counted as rides. `piece` holds the piece's start and end.
    """
    path = kernels.likeliest_path(support, settings.change_cost)
    firsts = np.flatnonzero(np.diff(path, prepend=-1))
    changes = (time[firsts[1:] - 1] + time[firsts[1:]]) / 2
    edges = [piece[0], *changes, piece[1]]
    chosen = path[:, None] == np.arange(support.shape[1])
    confidence = _confidence(np.where(chosen, support, evidence), path[firsts], firsts)
    return zip(edges[:-1], edges[1:], path[firsts], confidence, strict=True)


def legs_of(windows: Windows, model: ModeModel, settings: Settings) -> Table:
    """Return the table of legs that `split` describes."""
    probabilities = model.probabilities(windows.features)
    evidence = np.log(probabilities + FLOOR)
    support = np.log(_with_stops(probabilities, model, settings) + FLOOR)
    legs: list[tuple[float, float, int, float]] = []
    for piece in windows.pieces:
        rows = slice(*np.searchsorted(windows.time, piece))
        if rows.stop > rows.start:
            legs += _legs(windows.time[rows], evidence[rows], support[rows], piece, settings)
    start, end, labels, confidence = map(np.array, zip(*legs, strict=True))
    modes = np.array(model.modes, object)[labels]
    return {"from": start, "to": end, "mode": modes, "confidence": confidence}


def seconds_by_mode(windows: Windows, model: ModeModel, settings: Settings) -> dict[str, float]:
    """Return the time in seconds that the model gives to each mode, without the time in gaps."""
    legs = legs_of(windows, model, settings)
    labels = legs["mode"][np.searchsorted(legs["from"], windows.time, "right") - 1]
    return {mode: HOP * np.count_nonzero(labels == mode) for mode in model.modes}

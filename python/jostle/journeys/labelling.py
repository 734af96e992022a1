"""From a model's probabilities to legs."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from jostle.base.naming import folded
from jostle.base.types import Floats, Table
from jostle.engine import kernels
from jostle.journeys.model import ModeModel
from jostle.journeys.windows import HOP, Windows
from jostle.settings import Settings

DOUBT = 0.01  # added to each probability, so that no few windows can force a change
MOST_WINDOWS = 150  # that add to a leg's confidence
STILL, ON_FOOT = "still", ("walk", "run")


def _with_stops(probabilities: Floats, model: ModeModel, settings: Settings) -> Floats:
    """Stillness also speaks for a ride, so much less that `longest_stop` is worth two changes."""
    names = list(map(folded, model.modes))
    if STILL not in names or not settings.longest_stop:
        return probabilities
    rides = np.array([not name.startswith((STILL, *ON_FOOT)) for name in names])
    share = np.exp(-2 * settings.change_cost * HOP / settings.longest_stop)
    stopped: Floats = np.outer(probabilities[:, names.index(STILL)], share * rides)
    return np.maximum(probabilities, stopped, out=stopped)


def _confidence(evidence: Floats, labels: NDArray[np.int64], firsts: NDArray[np.intp]) -> Floats:
    """The windows of one leg share their errors, so their number counts by its fourth root only."""
    windows = np.diff(firsts, append=len(evidence))[:, None]
    means = np.add.reduceat(evidence, firsts) / windows
    odds = np.exp(means * np.minimum(windows, MOST_WINDOWS) ** 0.25 / 2)
    return np.asarray(odds[np.arange(len(labels)), labels] / odds.sum(axis=1))


def _legs(
    time: Floats, evidence: Floats, support: Floats, stretch: Floats, settings: Settings
) -> Iterator[tuple[float, float, int, float]]:
    """`support` is the `evidence` of each window for each mode, with stops counted as rides."""
    path = kernels.likeliest_path(support, settings.change_cost)
    firsts = np.flatnonzero(np.diff(path, prepend=-1))
    edges = [stretch[0], *(time[firsts[1:] - 1] + time[firsts[1:]]) / 2, stretch[1]]
    chosen = path[:, None] == np.arange(support.shape[1])
    confidence = _confidence(np.where(chosen, support, evidence), path[firsts], firsts)
    return zip(edges[:-1], edges[1:], path[firsts], confidence, strict=True)


def legs_of(windows: Windows, model: ModeModel, settings: Settings) -> Table:
    found = model.probabilities(windows.features)
    evidence, support = np.log(found + DOUBT), np.log(_with_stops(found, model, settings) + DOUBT)
    parts = (slice(*ends) for ends in np.searchsorted(windows.time, windows.stretches))
    legs = [
        leg
        for stretch, rows in zip(windows.stretches, parts, strict=True)
        if rows.stop > rows.start
        for leg in _legs(windows.time[rows], evidence[rows], support[rows], stretch, settings)
    ]
    start, end, labels, confidence = map(np.array, zip(*legs, strict=True))
    modes = np.array(model.modes, object)[labels]
    return {"from": start, "to": end, "mode": modes, "confidence": confidence}


def seconds_by_label(windows: Windows, model: ModeModel, settings: Settings) -> dict[str, float]:
    """Without the time in gaps."""
    legs = legs_of(windows, model, settings)
    labels = legs["mode"][np.searchsorted(legs["from"], windows.time, "right") - 1]
    return {mode: HOP * np.count_nonzero(labels == mode) for mode in model.modes}

"""A model of modes: a multinomial logistic regression on a window's features."""

from __future__ import annotations

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jostle.base.types import Floats
from jostle.journeys.score import Score
from jostle.journeys.windows import FEATURES

RIDGE = 1e-3  # on the weights of standardised features


@dataclass(frozen=True, eq=False, repr=False)
class ModeModel:
    """What `split` labels by. `learn_modes` makes one, with its `.score` and `.warnings`."""

    modes: tuple[str, ...]
    weights: Floats  # (features, modes)
    bias: Floats  # (modes,)
    score: Score | None = None
    warnings: tuple[str, ...] = ()

    def probabilities(self, features: Floats) -> Floats:
        odds = features @ self.weights + self.bias
        odds = np.exp(odds - odds.max(axis=1, keepdims=True))
        return np.asarray(odds / odds.sum(axis=1, keepdims=True))

    def __repr__(self) -> str:
        scored = f". {self.score.sentence}" if self.score else ""
        return f"<jostle.ModeModel of {', '.join(self.modes)}{scored}>"


class Examples(NamedTuple):
    """Windows of one mode, such as those of one trip."""

    mode: str
    features: Floats
    weight: float  # of all of them together, against the mode's other examples


@cache
def built_in() -> ModeModel:
    stored = tomllib.loads(files(__package__).joinpath("modes.toml").read_text("utf-8"))
    weights = np.array([stored["weights"][name] for name in FEATURES])
    return ModeModel(tuple(stored["modes"]), weights, np.array(stored["bias"]))


def _minimised(design: Floats, labels: NDArray[np.intp], shares: Floats, ridge: Floats) -> Floats:
    from scipy.optimize import minimize
    from scipy.special import log_softmax

    truth = np.eye(labels.max() + 1)[labels] * shares[:, None]

    def loss(flat: Floats) -> tuple[float, Floats]:
        weights = flat.reshape(design.shape[1], -1)
        logs, pull = log_softmax(design @ weights, axis=1), ridge[:, None] * weights
        slope = design.T @ (np.exp(logs) * shares[:, None] - truth) + pull
        return np.sum(weights * pull) / 2 - np.sum(truth * logs), slope.ravel()

    start = np.zeros(design.shape[1] * truth.shape[1])
    found = minimize(loss, start, jac=True, method="L-BFGS-B", options={"ftol": 1e-11})
    return np.asarray(found.x).reshape(design.shape[1], -1)


def fitted(examples: Sequence[Examples]) -> ModeModel:
    """Every mode counts the same, however much of it was recorded."""
    modes = tuple(dict.fromkeys(each.mode for each in examples))
    sizes = [len(each.features) for each in examples]
    labels = np.repeat([modes.index(each.mode) for each in examples], sizes)
    shares = np.repeat([each.weight / len(each.features) for each in examples], sizes)
    shares /= len(modes) * np.bincount(labels, shares)[labels]

    features = np.concatenate([each.features for each in examples])
    mean, spread = features.mean(axis=0), np.maximum(features.std(axis=0), 0.01)
    standard = (features - mean) / spread
    # The levels rise and fall together, and the search is slow unless they are taken apart.
    variances, directions = np.linalg.eigh(standard.T @ standard / len(standard))
    stretch = 1 / np.sqrt(0.1 * np.abs(variances) + RIDGE)
    design = np.column_stack([standard @ (directions * stretch), np.ones(len(standard))])
    found = _minimised(design, labels, shares, np.append(RIDGE * stretch**2, 0))
    weights = (directions * stretch) @ found[:-1] / spread[:, None]
    return ModeModel(modes, weights, found[-1] - mean @ weights)

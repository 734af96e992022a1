"""Defines and fits the model of modes, a multinomial logistic regression on window features."""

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

RIDGE = 1e-3  # This is the penalty on the squared weights of standardised features.


@dataclass(frozen=True, eq=False, repr=False)
class ModeModel:
    """A model that tells modes apart. `learn_modes` makes one, for the ``learn_from`` of `split`.

    Attributes
    ----------
    modes : tuple of str
        The modes that the model knows.
    weights : ndarray
        The coefficients of a multinomial logistic regression, of shape (features, modes).
    bias : ndarray
        Its intercept for each mode.
    score : Score or None
        How often the model is right on trips that were left out. The built-in model has None.
    warnings : tuple of str
        What was left out of the fit, and why the score may mislead.

    References
    ----------
    .. [1] docs/journeys.md, "The model", lists the features.

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trips = [synthetic_trip(mode, 60, seed) for mode in ("Bus", "Walk") for seed in range(3)]
    >>> jostle.learn_modes(trips).modes
    ('Bus', 'Walk')
    """

    modes: tuple[str, ...]
    weights: Floats
    bias: Floats
    score: Score | None = None
    warnings: tuple[str, ...] = ()

    def probabilities(self, features: Floats) -> Floats:
        """Return the probability of each mode in each window, before any smoothing.

        Parameters
        ----------
        features : ndarray
            A row for each window, and a column for each row of `weights`.

        Returns
        -------
        ndarray
            A row for each window and a column for each mode. Each row sums to 1.
        """
        logits = features @ self.weights + self.bias
        odds = np.exp(logits - logits.max(axis=1, keepdims=True))
        return np.asarray(odds / odds.sum(axis=1, keepdims=True))

    def __repr__(self) -> str:
        scored = f". {self.score.sentence}" if self.score else ""
        return f"<jostle.ModeModel of {', '.join(self.modes)}{scored}>"


class Examples(NamedTuple):
    """The features of some windows of one mode, such as those of one trip.

    Their `weight` is for all of them together, relative to the other examples of the mode.
    """

    mode: str
    features: Floats
    weight: float


@cache
def built_in() -> ModeModel:
    """Return the model that comes with jostle."""
    stored = tomllib.loads(files(__package__).joinpath("modes.toml").read_text("utf-8"))
    weights = np.array([stored["weights"][name] for name in FEATURES])
    return ModeModel(tuple(stored["modes"]), weights, np.array(stored["bias"]))


def _regress(design: Floats, labels: NDArray[np.intp], shares: Floats, ridge: Floats) -> Floats:
    """Return the weights that minimise the cross-entropy plus a ridge penalty.

    `shares` weighs the rows of the `design` matrix, and `ridge` is the penalty for each column.
    """
    from scipy.optimize import minimize
    from scipy.special import log_softmax

    truth = np.eye(labels.max() + 1)[labels] * shares[:, None]

    def loss(flat: Floats) -> tuple[float, Floats]:
        weights = flat.reshape(design.shape[1], -1)
        logs = log_softmax(design @ weights, axis=1)
        penalty = ridge[:, None] * weights
        gradient = design.T @ (np.exp(logs) * shares[:, None] - truth) + penalty
        return np.sum(weights * penalty) / 2 - np.sum(truth * logs), gradient.ravel()

    start = np.zeros(design.shape[1] * truth.shape[1])
    optimum = minimize(loss, start, jac=True, method="L-BFGS-B", options={"ftol": 1e-11})
    return np.asarray(optimum.x).reshape(design.shape[1], -1)


def fit_model(examples: Sequence[Examples]) -> ModeModel:
    """Fit a model. Every mode counts the same, however much of it was recorded."""
    modes = tuple(dict.fromkeys(part.mode for part in examples))
    sizes = [len(part.features) for part in examples]
    labels = np.repeat([modes.index(part.mode) for part in examples], sizes)
    shares = np.repeat([part.weight / len(part.features) for part in examples], sizes)
    shares /= len(modes) * np.bincount(labels, shares)[labels]

    features = np.concatenate([part.features for part in examples])
    mean, spread = features.mean(axis=0), np.maximum(features.std(axis=0), 0.01)
    standard = (features - mean) / spread
    # The levels are strongly correlated, so the search is slow unless the features are whitened.
    variances, directions = np.linalg.eigh(standard.T @ standard / len(standard))
    scale = 1 / np.sqrt(0.1 * np.abs(variances) + RIDGE)
    design = np.column_stack([standard @ (directions * scale), np.ones(len(standard))])
    solution = _regress(design, labels, shares, np.append(RIDGE * scale**2, 0))
    weights = (directions * scale) @ solution[:-1] / spread[:, None]
    return ModeModel(modes, weights, solution[-1] - mean @ weights)

"""Says how often a model is right on trips that it was not fitted to."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from jostle.base.naming import format_count
from jostle.base.types import Floats

NOTABLE = 0.05  # A confusion is named if it takes this share of a mode's time.


@dataclass(frozen=True, eq=False, repr=False)
class Score:
    """The cross-validation of a `ModeModel`, by the time in trips that were left out whole.

    It judges the legs that `split` would give, so it includes the smoothing.

    Attributes
    ----------
    modes : tuple of str
        The modes, in the order of the rows and columns below.
    trips : tuple of int
        The number of trips of each mode.
    seconds : ndarray
        The confusion matrix in seconds, with a row for each true mode and a column for each mode
        that the model chose.

    Examples
    --------
    >>> import jostle
    >>> from jostle.demo.synthetic import synthetic_trip
    >>> trips = [synthetic_trip(mode, 60, seed) for mode in ("Bus", "Walk") for seed in range(3)]
    >>> score = jostle.learn_modes(trips).score
    >>> score.trips, round(score.right, 1)
    ((3, 3), 1.0)
    """

    modes: tuple[str, ...]
    trips: tuple[int, ...]
    seconds: Floats

    @property
    def right(self) -> float:
        """The share of all time that got the right mode, from 0 to 1."""
        return float(np.trace(self.seconds) / self.seconds.sum())

    @property
    def shares(self) -> Floats:
        """The confusion matrix as shares of each true mode's time, so that each row sums to 1."""
        return np.asarray(self.seconds / self.seconds.sum(axis=1, keepdims=True))

    def confusions(self, row: int) -> Iterator[str]:
        """Yield the other modes that get at least 5% of one mode's time, the commonest first.

        Parameters
        ----------
        row : int
            The index of the true mode in `modes`.

        Yields
        ------
        str
            A mode with its share, such as "Bus 12%".
        """
        shares = self.shares[row]
        for column in np.argsort(-shares, kind="stable"):
            if column != row and shares[column] >= NOTABLE:
                yield f"{self.modes[column]} {shares[column]:.0%}"

    @property
    def sentence(self) -> str:
        """The score in words, beside that of always guessing the commonest mode."""
        guess = self.seconds.sum(axis=1).max() / self.seconds.sum()
        return (
            f"With whole trips left out, {self.right:.0%} of the time in "
            f"{format_count(sum(self.trips), 'trip')} is labelled right; always guessing the "
            f"commonest mode would give {guess:.0%}."
        )

    def __repr__(self) -> str:
        return f"<jostle.Score: {self.sentence}>"

"""How often a model is right on recordings that it was not fitted to."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from jostle.base.naming import counted
from jostle.base.types import Floats

NOTABLE = 0.05  # of a mode's time, given to another mode


@dataclass(frozen=True, eq=False, repr=False)
class Score:
    """Of the time in trips that were left out whole, after smoothing."""

    modes: tuple[str, ...]
    trips: tuple[int, ...]  # of each mode
    seconds: Floats  # (true mode, label)

    @property
    def right(self) -> float:
        return float(np.trace(self.seconds) / self.seconds.sum())

    @property
    def shares(self) -> Floats:
        """Of each true mode's time, by label."""
        return np.asarray(self.seconds / self.seconds.sum(axis=1, keepdims=True))

    def confusions(self, row: int) -> Iterator[str]:
        """What one mode is taken for, the commonest first."""
        shares = self.shares[row]
        for label in np.argsort(-shares, kind="stable"):
            if label != row and shares[label] >= NOTABLE:
                yield f"{self.modes[label]} {shares[label]:.0%}"

    @property
    def sentence(self) -> str:
        guess = self.seconds.sum(axis=1).max() / self.seconds.sum()
        return (
            f"With whole trips left out, {self.right:.0%} of the time in "
            f"{counted(sum(self.trips), 'trip')} is labelled right; always guessing the commonest "
            f"mode would give {guess:.0%}."
        )

    def __repr__(self) -> str:
        return f"<jostle.Score: {self.sentence}>"

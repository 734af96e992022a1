"""Legs and scores as cells of text, for the terminal and the page."""

import numpy as np

from jostle.base.naming import spoken_duration
from jostle.base.types import Table
from jostle.journeys.score import Score

CAUTION = "The modes are a model's: check them, above all where the confidence is under 0.9."


def since_start(seconds: float) -> str:
    """
    >>> since_start(75.4), since_start(3725), since_start(-2)
    ('0:01:15', '1:02:05', '-0:00:02')
    """
    minutes, rest = divmod(abs(whole := round(seconds)), 60)
    return f"{'-' * (whole < 0)}{minutes // 60}:{minutes % 60:02}:{rest:02}"


def leg_cells(legs: Table) -> dict[str, list[str]]:
    return {
        "mode": legs["mode"].tolist(),
        "from": list(map(since_start, legs["from"])),
        "to": list(map(since_start, legs["to"])),
        "lasts": list(map(spoken_duration, legs["to"] - legs["from"])),
        "confidence": [f"{value:.2f}" for value in legs["confidence"]],
    }


def mode_cells(legs: Table) -> dict[str, list[str]]:
    modes, owners = np.unique(legs["mode"], return_inverse=True)
    seconds = np.bincount(owners, lasts := legs["to"] - legs["from"])
    confidence = np.bincount(owners, lasts * legs["confidence"]) / seconds
    return {
        "mode": modes.tolist(),
        "legs": [f"{count:,}" for count in np.bincount(owners)],
        "time": list(map(spoken_duration, seconds)),
        "mean confidence": [f"{value:.2f}" for value in confidence],
    }


def score_cells(score: Score) -> dict[str, list[str]]:
    return {
        "mode": list(score.modes),
        "trips": [f"{trips:,}" for trips in score.trips],
        "right": [f"{share:.0%}" for share in np.diag(score.shares)],
        "taken for": [", ".join(score.confusions(row)) or "–" for row in range(len(score.modes))],
    }

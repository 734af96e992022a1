"""Writes legs and scores as table cells, for the terminal and the page."""

import numpy as np

from jostle.base.naming import format_duration
from jostle.base.types import Table
from jostle.journeys.score import Score

CAUTION = "The modes are a model's: check them, above all where the confidence is under 0.9."


def _format_time(seconds: float) -> str:
    """Write a time as hours, minutes and seconds.

    >>> _format_time(75.4), _format_time(3725), _format_time(-2)
    ('0:01:15', '1:02:05', '-0:00:02')
    """
    sign = "-" if round(seconds) < 0 else ""
    minutes, rest = divmod(abs(round(seconds)), 60)
    return f"{sign}{minutes // 60}:{minutes % 60:02}:{rest:02}"


def leg_cells(legs: Table) -> dict[str, list[str]]:
    """Return the columns of a table that has a row for each leg, by header."""
    return {
        "mode": legs["mode"].tolist(),
        "from": list(map(_format_time, legs["from"])),
        "to": list(map(_format_time, legs["to"])),
        "duration": list(map(format_duration, legs["to"] - legs["from"])),
        "confidence": [f"{value:.2f}" for value in legs["confidence"]],
    }


def mode_cells(legs: Table) -> dict[str, list[str]]:
    """Return the columns of a table that sums up the legs of each mode, by header."""
    modes, mode_of_leg = np.unique(legs["mode"], return_inverse=True)
    durations = legs["to"] - legs["from"]
    seconds = np.bincount(mode_of_leg, durations)
    confidence = np.bincount(mode_of_leg, durations * legs["confidence"]) / seconds
    return {
        "mode": modes.tolist(),
        "legs": [f"{count:,}" for count in np.bincount(mode_of_leg)],
        "time": list(map(format_duration, seconds)),
        "mean confidence": [f"{value:.2f}" for value in confidence],
    }


def score_cells(score: Score) -> dict[str, list[str]]:
    """Return the columns of a table that has a learnt model's score for each mode, by header."""
    return {
        "mode": list(score.modes),
        "trips": [f"{trips:,}" for trips in score.trips],
        "right": [f"{share:.0%}" for share in np.diag(score.shares)],
        "taken for": [", ".join(score.confusions(row)) or "–" for row in range(len(score.modes))],
    }
